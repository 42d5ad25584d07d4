import { relative } from "node:path";
import type { OnConflict, Restored } from "../../../protocol/methods/checkpoints.ts";
import { plural } from "../../terminal/amounts.ts";
import type { App } from "../app.ts";
import { choose, inform } from "../dialog.ts";
import type { Option } from "../panel.ts";
import { diffLines, diffStat } from "../text/diff.ts";
import { bold, dim, type Line, span, wrap } from "../text/line.ts";

type Restore = (how: { preview?: boolean; onConflict?: OnConflict }) => Promise<Restored>;

const ACTIONS = {
  create: "bring back",
  modify: "change",
  delete: "delete",
  conflict: "conflict",
  lost: "cannot restore",
  failed: "failed",
};
const CHANGES: readonly string[] = ["create", "modify", "delete"];

function previewLines(root: string, { files, conversation }: Restored, width: number): Line[] {
  const lines = files.flatMap(({ path, action, reason, diff }) => {
    const verb = span(`${ACTIONS[action]} `, CHANGES.includes(action) ? { dim: true } : { color: "yellow" });
    const title = wrap([verb, bold(relative(root, path)), dim(reason ? `  ${reason}` : "")], width);
    return diff ? title.concat(diffLines(diff, width)) : title;
  });
  return conversation ? [[dim("The conversation returns to how it was.")], ...lines] : lines;
}

/** Nothing is restored before the user has seen which files it touches. Says whether it was done. */
async function confirm(app: App, verb: string, restore: Restore): Promise<boolean> {
  const preview = await restore({ preview: true });
  if (preview.files.length === 0 && !preview.conversation) {
    app.say("That would change nothing.");
    return false;
  }

  const options: Option<OnConflict | undefined>[] = preview.files.some(({ action }) => action === "conflict")
    ? [
        { label: verb, detail: "Files in conflict stay as they are", value: "keep" },
        {
          label: `${verb} and overwrite`,
          detail: "Also takes out what others changed there",
          value: "overwrite",
        },
      ]
    : [{ label: verb, value: "keep" }];
  const onConflict = await choose(app, {
    title: `${verb}?`,
    color: "yellow",
    body: (width) => previewLines(app.root, preview, width),
    options: [...options, { label: "Cancel", value: undefined }],
  });
  if (!onConflict) return false;

  const { files } = await restore({ onConflict });
  const left = files.filter(({ action }) => !CHANGES.includes(action));
  const names = left.map(
    ({ path, action, reason }) => `${relative(app.root, path)} (${reason ?? ACTIONS[action]})`,
  );
  if (left.length > 0) app.say(`Left unchanged: ${names.join(", ")}`, "warning");
  else if (files.length > 0) app.say(`Restored ${plural(files.length, "file")}.`);
  return true;
}

export async function reverse(app: App, action: "undo" | "redo"): Promise<void> {
  const { client, taskId } = app;
  const verb = action === "undo" ? "Undo" : "Redo";
  await confirm(app, verb, (how) => client.request(`checkpoint/${action}`, { taskId, ...how }));
}

export async function rewind(app: App): Promise<void> {
  const { client, taskId } = app;
  const { items } = await client.request("task/read", { taskId, limit: 1000 });
  const messages = items.filter((item) => item.type === "user").reverse();
  const message = await choose(app, {
    title: "Go back to before which message?",
    options: messages.map((value) => ({ label: value.text.slice(0, 300) || "(attachments)", value })),
    search: true,
  });
  if (!message) return;

  const what = await choose<"both" | "files" | "conversation">(app, {
    title: "What goes back?",
    options: [
      { label: "Files and conversation", value: "both" },
      { label: "Files only", value: "files" },
      { label: "Conversation only", value: "conversation" },
    ],
  });
  if (!what) return;

  const restore: Restore = (how) =>
    client.request("checkpoint/restore", { taskId, checkpoint: message.id, what, ...how });
  if ((await confirm(app, "Rewind", restore)) && what !== "files") app.draft.restore(message);
}

export async function showChanges(app: App): Promise<void> {
  const { files, omitted } = await app.client.request("review/read", { taskId: app.taskId });
  if (files.length === 0) return app.say("This task has changed no file.");

  await inform(app, `${plural(files.length + omitted, "file")} changed`, (width) =>
    files.flatMap((file, at) => [
      ...(at > 0 ? [[]] : []),
      ...wrap(
        [bold(`${relative(app.root, file.path)}  `), ...diffStat(file), dim(`  ${file.note ?? ""}`)],
        width,
      ),
      ...diffLines({ patch: file.hunks.map(({ patch }) => patch).join("\n") }, width),
    ]),
  );
}
