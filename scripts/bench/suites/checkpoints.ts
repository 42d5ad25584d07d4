import { appendFile, readFile, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { $ } from "bun";
import { Recorder, type StepContext } from "../../../core/checkpoints/recorder.ts";
import { Presence } from "../../../core/store/presence.ts";
import { workspaceOf } from "../../../core/workspace/workspace.ts";
import { linuxRepository } from "../checkpoint-tree.ts";
import { median, millisecondsOf } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const CHANGED = ["kernel/fork.c", "mm/slub.c", "fs/open.c"];

export const checkpoints: Suite = {
  name: "checkpoints",
  summary: "What a checkpoint adds to an edit and to a command in the Linux tree, against `git status`.",
  onlyByName: true,
  async run({ runs, scratch }) {
    const root = await realpath(await linuxRepository());
    const paths = CHANGED.map((name) => join(root, name));
    const file = join(scratch, "checkpoints.db");
    const presence = new Presence(scratch);
    const recorder = new Recorder(file, presence);
    const { signal } = new AbortController();
    let seq = 0;
    const context = (): StepContext => {
      const warn = (text: string) => console.log(text);
      return { taskId: "bench", turnId: "turn", seq: ++seq, label: "", workspace: workspaceOf([root]), warn };
    };

    /** Both scans and the record. The time of the change itself is left out. */
    const command = async (through: Recorder): Promise<number> => {
      let own = 0;
      const change = async () => {
        own = await millisecondsOf(() => Promise.all(paths.map((path) => appendFile(path, `// ${seq}\n`))));
      };
      const total = await millisecondsOf(() => through.aroundCommand(context(), "make", signal, change));
      const recorded = through.store.stepsOf("bench").find((step) => step.seq === seq)?.changes ?? [];
      if (recorded.length !== paths.length) throw new Error(`${recorded.length} changes were recorded.`);
      return total - own;
    };
    const edit = async (path: string): Promise<number> => {
      const before = await readFile(path);
      const after = Buffer.concat([before, Buffer.from(`// edit ${seq}\n`)]);
      return millisecondsOf(() =>
        recorder.aroundEdit(context(), { path, before, after, unsaved: false }, async () => true),
      );
    };
    const status = () => millisecondsOf(() => $`git status --porcelain`.cwd(root).quiet());

    const times = {
      status: [] as number[],
      edit: [] as number[],
      command: [] as number[],
      fresh: [] as number[],
    };
    try {
      await status();
      const first = await command(recorder);
      recorder.store.all("PRAGMA wal_checkpoint(TRUNCATE)");
      const megabytes = (await stat(file)).size / 1e6;

      for (let run = 0; run < runs; run++) {
        times.status.push(await status());
        times.edit.push(await edit(paths[0] as string));
        times.command.push(await command(recorder));
      }
      for (let run = 0; run < runs; run++) times.fresh.push(await command(new Recorder(file, presence)));

      const baseline = { name: "git status", value: median(times.status) };
      return [
        {
          name: "an edit",
          value: median(times.edit),
          unit: "ms",
          baseline,
          target: { type: "ratio", atMost: 0.1 },
        },
        {
          name: "a command",
          value: median(times.command),
          unit: "ms",
          baseline,
          target: { type: "ratio", atMost: 1.5 },
        },
        { name: "a core's first command", value: median(times.fresh), unit: "ms", baseline },
        { name: "the first ever", value: first, unit: "ms", baseline },
        { name: "stored by the first", value: megabytes, unit: "MB" },
      ];
    } finally {
      presence.close();
      await $`git checkout -q -- ${CHANGED}`.cwd(root);
    }
  },
};
