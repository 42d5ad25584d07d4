import type { Diagnostic } from "../../protocol/methods/host.ts";
import type { ToolOutput } from "../tools/tool.ts";
import { fileDiff } from "./edit/file-diff.ts";
import type { Editor } from "./editor.ts";
import { NewProblems } from "./new-problems.ts";
import { isSecretFile } from "./secret-files.ts";
import { hashOf, type SeenLog } from "./seen-files.ts";
import type { FileChange } from "./task-files.ts";
import { clip } from "./text/lines.ts";
import { loadText } from "./text-file.ts";
import { displayPath, type Workspace } from "./workspace.ts";

const MAX_FILES_KEPT = 16;
const MAX_TEXT_KEPT = 256 * 1024;
/** For all files of one step. Past it, the model is told to read them again. */
const MAX_PATCHES = 4000;
const MAX_PROBLEMS = 10;
const MAX_MESSAGE = 300;

/** Whether the model could read this file without anyone being asked. */
export type MayRead = (path: string) => Promise<boolean>;

export interface EditNews {
  lines: string[];
  /** The changed files that `lines` says nothing of. */
  changed: string[];
}

/** What came of a task's edits: problems that the editor found, and what a formatter then made of the text. */
export class AfterEdits {
  private readonly problems: NewProblems;
  /** The files edited last, as the model knows them. */
  private readonly written = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    editor: Editor,
    private readonly seen: SeenLog,
  ) {
    this.problems = new NewProblems(editor);
  }

  async around(
    change: FileChange,
    apply: () => Promise<ToolOutput>,
    signal: AbortSignal,
  ): Promise<ToolOutput> {
    await this.problems.beforeEdit(signal);
    const output = await apply();
    this.problems.afterEdit(output.diff ?? change.diff);
    this.keep(change.path, change.after);
    return output;
  }

  async news(permitted: MayRead, signal: AbortSignal): Promise<EditNews> {
    // The model did not ask for any of this, so even leave to read a secrets file does not send it.
    const mayRead: MayRead = async (path) => !isSecretFile(path) && permitted(path);
    // First, because an editor that saves by itself may format the file during this wait.
    const problems = await this.problems.take(signal);
    const news: EditNews = { lines: [], changed: [] };

    let room = MAX_PATCHES;
    for (const path of await this.seen.changed()) {
      const patch = this.written.has(path) && (await mayRead(path)) && (await this.catchUp(path, room));
      if (!patch) {
        news.changed.push(path);
        continue;
      }
      room -= patch.length;
      const name = displayPath(this.workspace, path);
      news.lines.push(
        `${name} was changed after your edit, by a command, a formatter or the user:\n${patch.trimEnd()}`,
      );
    }
    return { ...news, lines: [...news.lines, ...(await this.describe(problems, mayRead))] };
  }

  /** The patch from what the model knows to what is saved. With it, the model need not read the file again. */
  private async catchUp(path: string, room: number): Promise<string | undefined> {
    const written = this.written.get(path);
    const known = this.seen.get(path);
    if (written === undefined || known?.hash !== hashOf(written)) return undefined;

    const file = await loadText(path, undefined, 4 * MAX_TEXT_KEPT).catch(() => undefined);
    if (file?.type !== "text") return undefined;
    const { patch } = fileDiff(path, written, file.text);
    if (patch.length > room) return undefined;

    // Of a file that was read in part, the numbers of the lines read no longer hold.
    this.seen.record({ path, stamp: file.stamp, hash: hashOf(file.text), ...(known.read && { read: [] }) });
    this.keep(path, file.text);
    return patch;
  }

  private async describe(problems: Diagnostic[], mayRead: MayRead): Promise<string[]> {
    // A message can quote the file that it is about.
    const paths = [...new Set(problems.map(({ path }) => path))];
    const verdicts = await Promise.all(paths.map(mayRead));
    const readable = new Set(paths.filter((_, index) => verdicts[index]));
    const shown = problems.filter(({ path }) => readable.has(path));
    if (shown.length === 0) return [];

    const lines = shown.slice(0, MAX_PROBLEMS).map(({ path, line, severity, message, source }) => {
      const text = clip(message.replace(/\s+/g, " "), MAX_MESSAGE);
      return `${displayPath(this.workspace, path)}:${line} ${severity}: ${text}${source ? ` (${source})` : ""}`;
    });
    const rest = shown.length > MAX_PROBLEMS ? [`and ${shown.length - MAX_PROBLEMS} more`] : [];
    return ["New problems in the editor since your edit:", ...lines, ...rest];
  }

  private keep(path: string, text: string): void {
    this.written.delete(path);
    if (text.length <= MAX_TEXT_KEPT) this.written.set(path, text);
    for (const oldest of [...this.written.keys()].slice(0, -MAX_FILES_KEPT)) this.written.delete(oldest);
  }
}
