import { execFileSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { OnConflict, RestoredFile } from "../../../protocol/methods/checkpoints.ts";
import { type FileTree, tempFolder } from "../../../scripts/testing/temp-folder.ts";
import { Presence } from "../../store/presence.ts";
import { type Editor, noEditor } from "../../workspace/editor.ts";
import { TaskFiles } from "../../workspace/task-files.ts";
import { workspaceOf } from "../../workspace/workspace.ts";
import { Contents } from "../contents.ts";
import { lastRestore, lastTurn } from "../journal.ts";
import { Recorder, type StepContext } from "../recorder.ts";
import { applyRestore, describePlan, planRestore } from "../restore-files.ts";
import type { Step } from "../store.ts";

const signal = new AbortController().signal;

export const COMMIT =
  "git init -q && git add -A && git -c user.name=t -c user.email=t@example.com commit -qm start";

export function openRecorder(home: string): Recorder {
  const presence = new Presence(home);
  const recorder = new Recorder(join(home, "checkpoints.db"), presence);
  onTestFinished(() => {
    recorder.store.close();
    presence.close();
  });
  return recorder;
}

/** A real workspace and store, driven as a task's tool calls drive them. */
export function workbench(tree: FileTree = {}, editor: Editor = noEditor) {
  const root = realpathSync(tempFolder(tree));
  const home = tempFolder();
  const workspace = workspaceOf([root]);
  const recorder = openRecorder(home);
  const { store } = recorder;
  const warnings: string[] = [];
  let [seq, turn] = [0, 0];

  const context = (taskId = "task"): StepContext => {
    return {
      taskId,
      turnId: `${turn}`,
      seq: ++seq,
      label: "",
      workspace,
      warn: (text) => warnings.push(text),
    };
  };
  const shell = (script: string): string =>
    execFileSync("sh", ["-ec", script], {
      cwd: root,
      env: { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1" },
      encoding: "utf8",
      stdio: "pipe",
    });

  async function takeBack(
    kind: "restore" | "redo",
    steps: Step[],
    onConflict: OnConflict,
  ): Promise<RestoredFile[]> {
    using contents = new Contents(store);
    const files = { contents, editor, workspace, signal, shown: (path: string) => path };
    const plan = await planRestore(files, steps, onConflict);
    const step = store.begin({ ...context(), root, kind });
    const result = await applyRestore(files, step, plan);
    store.end(step, { covers: steps.map(({ id }) => id), left: [...result.refused.keys()] });
    return describePlan(files, result).map((file) => ({ ...file, path: file.path.slice(root.length + 1) }));
  }

  return {
    root,
    home,
    recorder,
    store,
    warnings,
    context,
    /** As the user, with no checkpoint. */
    shell,
    nextTurn: () => turn++,
    command: (script: string) => recorder.aroundCommand(context(), script, signal, async () => shell(script)),
    during: (work: () => unknown) => recorder.aroundCommand(context(), "", signal, async () => work()),
    async write(path: string, content: string, taskId?: string, through = recorder): Promise<void> {
      const files = new TaskFiles(workspace, editor);
      const file = await files.load(join(root, path), signal);
      if (file.type === "text") files.markRead(join(root, path), file, [[1, 1]], 1);
      const change = await files.propose(join(root, path), { type: "write", content }, signal);
      await files.apply(change, signal, (edit, write) => through.aroundEdit(context(taskId), edit, write));
    },
    undo: (onConflict: OnConflict = "report") =>
      takeBack("restore", lastTurn(store.stepsOf("task")), onConflict),
    redo: () => takeBack("redo", [lastRestore(store.stepsOf("task")) as Step], "report"),
    read: (path: string) => readFileSync(join(root, path), "utf8"),
    state: (folder = ".") => stateOf(join(root, folder)),
    copies: () => store.all("SELECT hash FROM blobs").length,
  };
}

/** Every name below a folder, with its kind, mode and bytes. */
export function stateOf(folder: string, prefix = ""): Record<string, string> {
  const state: Record<string, string> = {};
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const stats = lstatSync(path);
    const content = stats.isFile()
      ? readFileSync(path, "latin1")
      : stats.isSymbolicLink()
        ? readlinkSync(path)
        : "";
    state[prefix + name] = `${stats.mode.toString(8)} ${content}`;
    if (stats.isDirectory()) Object.assign(state, stateOf(path, `${prefix}${name}/`));
  }
  return state;
}
