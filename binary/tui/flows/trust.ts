import type { App } from "../app.ts";
import { choose } from "../dialog.ts";
import { bold, dim, indent, type Line, span, wrap } from "../text/line.ts";

/** Shows the whole of each file that the folder wants Axle to act on. Unless asked for, only while undecided. */
export async function reviewTrust(app: App, isAskedFor = false): Promise<void> {
  const { status, root, wants, fingerprint } = await app.client.request("trust/read", {});
  if (status === "unneeded" && isAskedFor) return app.say("This folder has nothing that needs your trust.");
  if (status !== "undecided" && !isAskedFor) return;

  const warning = `These files came with ${root}. They could send your code and keys elsewhere, or let commands run unasked. You are asked again if they change.`;
  const body = (width: number): Line[] => [
    ...wrap([span(warning)], width),
    ...wants.flatMap(({ path, purpose, text, changed }) => [
      [],
      ...wrap([bold(path), dim(`${changed ? " (changed)" : ""}  ${purpose}`)], width),
      ...indent(wrap([span(text.trimEnd())], width - 2, { exact: true }), dim("│ "), dim("│ ")),
    ]),
  ];
  const trusted = await choose(app, {
    title: "Trust this folder?",
    color: "yellow",
    body,
    // The safe answer comes first: this can open while the user is typing.
    options: [
      { label: "Don't trust", detail: "Axle works without them", value: false },
      { label: "Trust", value: true },
    ],
  });
  if (trusted !== undefined) await app.client.request("trust/answer", { trusted, fingerprint });
}
