import { isatty } from "node:tty";
import { UserError } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { Event, TaskEvent, TurnStatus, UserInput } from "../../protocol/events.ts";
import type { Params } from "../../protocol/methods.ts";
import { withClient } from "../start-core.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { pipedInput } from "../terminal/piped-input.ts";
import { outputClosed, printJson, report } from "../terminal/print.ts";
import { turnPrinter } from "../terminal/turn-printer.ts";
import { configFlag, defineCommand } from "./command.ts";
import { followHandOvers } from "./hand-overs.ts";
import { limitFlags, limitsOf } from "./limit-flags.ts";

const EXIT_CODES: Record<TurnStatus, number> = { ...exitCodes, cancelled: exitCodes.failed };

const NOBODY_TO_ASK =
  "Nobody is there to approve it: Axle was run without --yes. Do what you can without it.";

export const command = defineCommand({
  words: "PROMPT",
  flags: {
    yes: { short: "y", help: "Allow all that would need approval. Without it, that is denied." },
    permissions: { value: "ask|auto", choices: ["ask", "auto"], help: "The permission level for this turn." },
    mode: { value: "plan|act", choices: ["plan", "act"], help: "Plan only reads. The default is act." },
    model: { value: "NAME", help: "A model from the config." },
    task: { value: "ID", help: "Go on with a stored task. PROMPT may then be left out." },
    image: { value: "FILE", help: "Attach a picture to the prompt." },
    ...limitFlags,
    trust: { help: 'Trust what this folder wants to run, as "axle trust" does.' },
    config: configFlag,
    json: { help: "Print each event as a line of JSON." },
  },
  details:
    'Piped input is attached to the prompt, or is the prompt if there is none. The word "-" waits for it. ' +
    "The answer goes to standard output, and progress to standard error.\n\n" +
    "Exit codes: 0 done, 1 failed, 2 usage or config, 3 a limit was reached.",

  async run({ yes, permissions, mode, model, task, config, json, trust, image, ...flags }, words) {
    const options = { yes, permissions, limits: limitsOf(flags) };
    const input = await readInput(words, task !== undefined);
    if (image !== undefined) await attachImage(input, image);

    return withClient("axle run", { configFile: config }, async (client) => {
      const interrupted = Promise.race([stopSignal(), outputClosed.then(() => exitCodes.failed)]);
      const printEvent = turnPrinter();
      const show = json ? printJson : ({ event }: TaskEvent) => printEvent(event);
      if (trust) await (await import("./trust.ts")).trustWorkspace(client);
      if (input) await attachMentions(client, input, words.join(" "));
      const taskId = await Promise.race([interrupted, openTask(client, task, { mode, model })]);
      if (typeof taskId !== "string") return taskId;

      let completed = Promise.withResolvers<TurnStatus>();
      let signalCode: number | undefined;
      client.on("task/event", (payload) => {
        show(payload);
        answerForAbsentUser(client, payload);
        if (payload.event.type === "turn.completed") completed.resolve(payload.event.status);
      });
      async function outcomeOf(taskId: string): Promise<TurnStatus> {
        signalCode = await Promise.race([interrupted, completed.promise.then(() => undefined)]);
        if (signalCode !== undefined) await client.request("turn/cancel", { taskId });
        return completed.promise;
      }

      try {
        const starting = input
          ? client.request("turn/start", { taskId, ...input, ...options })
          : client.request("turn/continue", { taskId, ...options });
        // A slow server can take long to open its model.
        if (typeof (await Promise.race([interrupted, starting])) === "number")
          await client.request("turn/cancel", { taskId });
        await starting;
      } catch (error) {
        if (task === undefined) await client.request("task/delete", { taskId }).catch(() => {});
        throw error;
      }

      const first = { taskId, status: await outcomeOf(taskId) };
      const last = await followHandOvers(client, first, options.limits, async (next) => {
        completed = Promise.withResolvers();
        await client.request("turn/continue", { taskId: next, ...options });
        return outcomeOf(next);
      });
      if (!json)
        report(`Task ${last.taskId}: ${last.status}. Go on with: axle run --task ${last.taskId} "…"`, "dim");
      return signalCode ?? EXIT_CODES[last.status];
    });
  },
});

async function readInput(words: string[], resuming: boolean): Promise<UserInput | undefined> {
  const prompt = words.filter((word) => word !== "-").join(" ");
  const hasPrompt = prompt.trim() !== "";
  const piped = await pipedInput(words.includes("-") || (words.length === 0 && !resuming && !isatty(0)));

  if (piped.trim() === "") {
    if (hasPrompt || resuming) return hasPrompt ? { text: prompt } : undefined;
    throw new UserError("usage", 'Say what to do, as in: axle run "fix the failing test" --yes');
  }
  return hasPrompt
    ? { text: prompt, context: [{ name: "standard input", content: piped }] }
    : { text: piped };
}

async function attachImage(input: UserInput | undefined, path: string): Promise<void> {
  if (!input) throw new UserError("usage", "--image needs a prompt to go with.");
  input.images = [await (await import("../image-file.ts")).imageFrom(path)];
}

/** Only the prompt's own words count. Piped text may be anyone's. */
async function attachMentions(client: Client, input: UserInput, prompt: string): Promise<void> {
  if (!prompt.includes("@")) return;
  const { items, warnings } = await client.request("context/expand", { text: prompt });
  for (const warning of warnings) report(warning, "yellow");
  if (items.length === 0) return;
  report(`Attached: ${items.map(({ name }) => name).join(", ")}`, "dim");
  input.context = [...items, ...(input.context ?? [])];
}

async function openTask(
  client: Client,
  taskId: string | undefined,
  settings: Params<"task/create">,
): Promise<string> {
  if (taskId === undefined) return (await client.request("task/create", settings)).taskId;

  const { task } = await client.request("task/read", { taskId, limit: 1 });
  if (task.status === "running") {
    throw new UserError(
      "conflict",
      `Task ${taskId} is running in another Axle process. Wait for it, or stop it there.`,
    );
  }
  if (task.workspaceRoots[0] !== process.cwd())
    report(`This task works in ${task.workspaceRoots[0]}`, "yellow");
  if (settings.mode || settings.model) await client.request("task/update", { taskId, ...settings });

  const { seq } = await client.request("task/read", { taskId, limit: 1 });
  await client.request("task/subscribe", { taskId, afterSeq: seq });
  return taskId;
}

function answerForAbsentUser(client: Client, { taskId, event }: { taskId: string; event: Event }): void {
  if (event.type === "approval.requested") {
    const { approvalId } = event;
    // With the cause, the model can find a way that needs no approval.
    const reason = [event.reason, NOBODY_TO_ASK].filter(Boolean).join(" ");
    void client.request("approval/answer", { taskId, approvalId, decision: "deny", reason });
  } else if (event.type === "question.asked") {
    void client.request("question/answer", { taskId, questionId: event.questionId });
  }
}
