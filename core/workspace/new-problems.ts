import type { FileDiff } from "../../protocol/items.ts";
import type { Diagnostic } from "../../protocol/methods/host.ts";
import type { Editor } from "./editor.ts";

/** How long after an edit a slow checker's findings are still put down to it. */
const WATCH_MS = 30_000;
const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/gu;
const QUOTED_NAME = /['"`‘“]([\p{L}_$][\p{L}\p{N}_$]*)['"`’”]/gu;

/** What was known before a run of edits, and what they touched. */
interface Watch {
  known: Diagnostic[];
  /** The files that had a tab. Most checkers had not looked at any other. */
  wasOpen: Set<string>;
  lines: Map<string, Set<number>>;
  names: Set<string>;
  until: number;
}

/** Tells the problems that a task's edits caused from those that were there before. */
export class NewProblems {
  private watch?: Watch;
  private readonly unchecked = new Set<string>();

  constructor(private readonly editor: Editor) {}

  async beforeEdit(signal: AbortSignal): Promise<void> {
    if (this.isWatching) return;
    this.watch = undefined;
    const known = await this.editor.problems?.([], signal);
    if (!known) return;

    const wasOpen = new Set((await this.editor.openFiles(signal)).paths);
    this.watch = { known, wasOpen, lines: new Map(), names: new Set(), until: 0 };
  }

  afterEdit({ path, patch }: FileDiff): void {
    if (!this.watch) return;
    const lines = this.watch.lines.get(path) ?? new Set();
    this.watch.lines.set(path, lines);
    this.unchecked.add(path);

    let at = 0;
    for (const line of patch.split("\n")) {
      if (line.startsWith("@@")) at = Number(/\+(\d+)/.exec(line)?.[1]);
      if (line.startsWith("+") || line.startsWith("-")) {
        lines.add(at);
        for (const [name] of line.matchAll(NAME)) this.watch.names.add(name);
      }
      if (line.startsWith("+") || line.startsWith(" ")) at++;
    }
  }

  /** Each problem once, errors first. It waits for the checkers only right after an edit. */
  async take(signal: AbortSignal): Promise<Diagnostic[]> {
    const { watch, editor } = this;
    if (!watch || !this.isWatching) return [];

    const edited = [...this.unchecked];
    this.unchecked.clear();
    if (edited.length > 0) watch.until = Date.now() + WATCH_MS;
    const now = await editor.problems?.(edited, signal);
    if (!now) return [];
    const open = await editor.openFiles(signal);

    const caused = (problem: Diagnostic): boolean => {
      const { path, line, severity, message } = problem;
      const lines = watch.lines.get(path);
      // In a file that the user is typing in, errors come and go by themselves.
      if (!lines && (severity !== "error" || open.unsaved?.includes(path))) return false;

      const firstLook = !watch.wasOpen.has(path) && (lines !== undefined || open.paths.includes(path));
      if (!firstLook || lines?.has(line)) return true;
      return [...message.matchAll(QUOTED_NAME)].some(([, name = ""]) => watch.names.has(name));
    };
    const fresh = added(watch.known, now, watch.lines).filter(caused);
    watch.known = now;
    return fresh.sort((a, b) => Number(b.severity === "error") - Number(a.severity === "error"));
  }

  private get isWatching(): boolean {
    return this.unchecked.size > 0 || Date.now() < (this.watch?.until ?? 0);
  }
}

/** Lines move with an edit, so problems are compared without them. Of several alike, the new one is on a changed line. */
function added(before: Diagnostic[], now: Diagnostic[], changed: Watch["lines"]): Diagnostic[] {
  const keyOf = ({ path, severity, message }: Diagnostic): string => `${path}\0${severity}\0${message}`;
  const isChanged = ({ path, line }: Diagnostic): number => Number(changed.get(path)?.has(line) ?? false);
  const old = Map.groupBy(before, keyOf);
  return [...Map.groupBy(now, keyOf)].flatMap(([key, alike]) =>
    alike.sort((a, b) => isChanged(a) - isChanged(b)).slice(old.get(key)?.length ?? 0),
  );
}
