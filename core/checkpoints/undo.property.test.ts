import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { lastRestore } from "./journal.ts";
import { COMMIT, stateOf, workbench } from "./test/workbench.ts";

const SHARED = ["a.txt", "src/b.txt", "src/deep/c.txt"];
const SECTIONS = 4;

const action = fc.record({
  by: fc.constantFrom("tool", "command", "user"),
  kind: fc.constantFrom("lines", "lines", "lines", "create", "delete", "mode", "link"),
  file: fc.nat(2),
  section: fc.nat(SECTIONS / 2 - 1),
  lines: fc.nat(3),
  endsTurn: fc.boolean(),
});
type Action = typeof action extends fc.Arbitrary<infer Value> ? Value : never;

/** The user and the agent own alternate sections of the shared files, and files of their own in shared folders. */
function plan(root: string, { by, kind, file, section, lines }: Action, at: number, end: string) {
  const owner = by === "user" ? "user" : "agent";
  const text = Array.from({ length: lines }, (_, line) => `${owner} é ${at}.${line}${end}`).join("");
  if (kind !== "lines") return { path: `${["", "src/", `${owner}-new/inner/`][file]}${owner}.txt`, text };

  const path = SHARED[file] as string;
  const sections = readFileSync(join(root, path), "utf8").split(/(?<=^== \d\r?\n)/m);
  const index = section * 2 + (by === "user" ? 0 : 1);
  return { path, text: sections.with(index, `${text}== ${index}${end}`).join("") };
}

function perform(root: string, kind: Action["kind"], { path, text }: { path: string; text: string }): void {
  const full = join(root, path);
  if (kind === "mode") return void (existsSync(full) && chmodSync(full, 0o755));
  if (kind !== "lines") rmSync(full, { force: true });
  if (kind === "delete") return;
  mkdirSync(dirname(full), { recursive: true });
  if (kind === "link") symlinkSync("nowhere", full);
  else writeFileSync(full, text);
}

test.skipIf(process.platform === "win32")(
  "random changes by the agent and the user, then undo, leave exactly the user's; redo brings back the rest",
  { timeout: 120_000 },
  async () => {
    const scenario = fc.tuple(
      fc.array(action, { minLength: 4, maxLength: 16 }),
      fc.constantFrom("\n", "\r\n"),
      fc.boolean(),
    );
    const property = fc.asyncProperty(scenario, async ([actions, end, inGit]) => {
      const start = Array.from({ length: SECTIONS }, (_, at) => `start ${at}${end}== ${at}${end}`).join("");
      const tree = {
        ...Object.fromEntries(SHARED.map((path) => [path, start])),
        "agent.txt": "a",
        "user.txt": "u",
      };
      const w = workbench(tree);
      const userOnly = tempFolder(tree);
      if (inGit) w.shell(COMMIT);
      const git = inGit && w.state(".git");

      for (const [at, step] of actions.entries()) {
        const change = plan(w.root, step, at, end);
        if (step.by === "user") {
          perform(w.root, step.kind, change);
          perform(userOnly, step.kind, plan(userOnly, step, at, end));
        } else if (step.by === "tool" && ["lines", "create"].includes(step.kind))
          await w.write(change.path, change.text);
        else await w.during(() => perform(w.root, step.kind, change));
        if (step.endsTurn) w.nextTurn();
      }
      const both = w.state();

      const turns = actions.filter(({ endsTurn }) => endsTurn).length + 1;
      for (let turn = 0; turn < turns; turn++) await w.undo();
      const files = Object.entries(w.state()).filter(([path]) => !path.startsWith(".git"));
      expect(Object.fromEntries(files)).toEqual(stateOf(userOnly));
      expect(inGit && w.state(".git")).toEqual(git);

      while (lastRestore(w.store.stepsOf("task"))) await w.redo();
      expect(w.state()).toEqual(both);
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.AXLE_PROPERTY_RUNS ?? 30) });
  },
);
