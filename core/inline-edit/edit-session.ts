import type { InlineEditView, InlineHunk } from "../../protocol/methods/inline-edit.ts";
import { messageOf } from "../errors.ts";
import { type Draft, editsBetween, hunksOf, isShown, linesOf, withTyping } from "./draft.ts";
import type { Move } from "./follow.ts";
import type { Passage } from "./request.ts";
import { type Progress, play, type Step } from "./steps.ts";

/** Lines counted from 0. The end is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** Makes one round's changes to a passage. It may return a warning. */
export type Author = (
  passage: Passage,
  signal: AbortSignal,
) => AsyncGenerator<Move[] | "restart", string | undefined>;

export interface Report {
  text: string;
  revision: number;
  decision?: "accept" | "reject";
  hunk?: string;
}

/** A draft, and how many of the steps it has taken in. */
interface Version {
  draft: Draft;
  played: number;
}

/**
 * One inline edit. The editor may fail to make the edits of a view, because a key was pressed first. So a view
 * counts only once the editor names its revision, and until then its steps are played again on what was typed.
 */
export class EditSession {
  private readonly steps: Step[] = [];
  private confirmed: Version;
  private offered?: Version;
  private revision = 0;
  private ids = 0;
  private rounds = 0;
  private writing?: { round: number; controller: AbortController };
  private message?: { text: string; offered?: boolean };
  private isAnnounced = false;

  constructor(
    private readonly name: string,
    private original: string,
    { start, end }: Span,
    private readonly onChange: () => void,
  ) {
    const draft = linesOf(original).map((text, at) => ({
      id: this.newId(),
      text,
      inside: at >= start && at < end,
    }));
    this.confirmed = { draft, played: 0 };
  }

  /** Takes the text as one that already has these hunks in it, left there by an earlier session. */
  resume(hunks: InlineHunk[]): void {
    const round = ++this.rounds;
    const added = new Set(hunks.flatMap((hunk) => hunk.added));
    const removed = new Set(hunks.flatMap((hunk) => hunk.removed));
    const draft = this.confirmed.draft.map((line, at) => {
      if (added.has(at + 1)) return { ...line, added: round };
      return removed.has(at + 1) ? { ...line, removed: round } : line;
    });
    this.confirmed = { draft, played: 0 };
    // The user's own text is the one to which an undo leads.
    for (const { start, end, text } of editsBetween(
      this.original,
      draft,
      play(draft, { type: "reject" }),
    ).reverse())
      this.original = this.original.slice(0, start) + text + this.original.slice(end);
  }

  /** What a new round would be given: the passage as it is proposed. */
  passage(): Passage & { ids: string[] } {
    const draft = this.latest();
    const start = draft.findIndex(({ inside }) => inside);
    const end = draft.findLastIndex(({ inside }) => inside) + 1;
    const proposed = (from: number, to?: number) =>
      draft.slice(from, to).filter((line) => !line.gone && !line.removed);
    const texts = (from: number, to?: number) => proposed(from, to).map(({ text }) => text);
    if (start === -1) return { name: this.name, before: texts(0), lines: [], after: [], ids: [] };
    const ids = proposed(start, end).map(({ id }) => id);
    return { name: this.name, before: texts(0, start), lines: texts(start, end), after: texts(end), ids };
  }

  /** Starts a round, in place of one that is running. It never rejects: a failure takes the round back. */
  async write(author: Author): Promise<void> {
    this.stop();
    const { ids, ...passage } = this.passage();
    const writing = { round: 0, controller: new AbortController() };
    const { signal } = writing.controller;
    let at = 0;
    const begin = (): void => {
      writing.round = ++this.rounds;
      at = 0;
      this.steps.push({ type: "begin", ids });
    };
    const record = (move: Move): void => {
      const { round, stays, added } = this.progress(writing.round, ids.at(-1));
      if (move.type === "add") {
        const lines = added.get(ids[at]) ?? [];
        lines.push({ id: this.newId(), text: move.text, inside: true, added: round });
        added.set(ids[at], lines);
      } else {
        for (const id of ids.slice(at, at + move.count)) stays.set(id, move.type === "keep");
        at += move.count;
      }
    };

    this.writing = writing;
    begin();
    try {
      const answer = author(passage, signal);
      for (;;) {
        const next = await answer.next();
        if (signal.aborted) return;
        if (next.done) return this.finish(writing.round, next.value);
        if (next.value !== "restart") next.value.forEach(record);
        else {
          this.push({ type: "abandon", round: writing.round });
          begin();
        }
      }
    } catch (error) {
      if (signal.aborted) return;
      this.stop();
      this.message = { text: `Nothing was changed. ${messageOf(error)}` };
    }
  }

  /** Takes in what the editor reports. */
  hear({ text, revision, decision, hunk }: Report): void {
    if (this.offered && revision === this.revision) {
      this.confirmed = this.offered;
      if (this.message?.offered) this.message = undefined;
    }
    this.offered = undefined;

    const { draft, played } = this.confirmed;
    const typed = withTyping(draft, text, () => this.newId());
    this.confirmed = { draft: typed, played };
    // The user has undone it all.
    const isUndone = typed !== draft && text === this.original && draft.some(({ added }) => added);

    if (isUndone || (decision === "reject" && hunk === undefined)) {
      this.stop();
      this.steps.push({ type: "reject" });
    } else if (decision && !this.writing) {
      this.steps.push({ type: decision, hunk });
    }
  }

  /** `text` is that of the last report. */
  view(text: string): InlineEditView {
    const draft = this.latest();
    this.offered = { draft, played: this.steps.length };
    this.isAnnounced = false;
    if (this.message) this.message.offered = true;

    const hunks = hunksOf(draft).map(({ hunk }) => hunk);
    return {
      revision: ++this.revision,
      edits: editsBetween(text, this.confirmed.draft, draft),
      state: this.writing ? "streaming" : hunks.length > 0 ? "reviewing" : "ended",
      hunks,
      waiting: draft.filter(isShown).flatMap(({ waiting }, at) => (waiting ? at + 1 : [])),
      message: this.message?.text,
    };
  }

  /** Takes back the round that is running, if any. */
  stop(): void {
    if (!this.writing) return;
    const { round, controller } = this.writing;
    this.writing = undefined;
    controller.abort();
    this.push({ type: "abandon", round });
  }

  private finish(round: number, warning: string | undefined): void {
    this.writing = undefined;
    this.push({ type: "finish", round });
    const text = hunksOf(this.latest()).length === 0 ? "The model changed nothing." : warning;
    if (text) this.message = { text };
  }

  /** Each step costs a pass over the document, so the last one is added to until a view has seen it. */
  private progress(round: number, last: string | undefined): Progress {
    const unseen = this.steps[Math.max(this.steps.length - 1, (this.offered ?? this.confirmed).played)];
    if (unseen?.type === "progress") return unseen;
    const step: Progress = { type: "progress", round, stays: new Map(), added: new Map(), last };
    this.push(step);
    return step;
  }

  private push(step: Step): void {
    this.steps.push(step);
    if (this.isAnnounced) return;
    this.isAnnounced = true;
    queueMicrotask(this.onChange);
  }

  private latest(): Draft {
    return this.steps.slice(this.confirmed.played).reduce(play, this.confirmed.draft);
  }

  private newId(): string {
    return String(++this.ids);
  }
}
