import { basename, isAbsolute } from "node:path";
import type { Turn } from "../agent/extension.ts";
import type { HistoryRecord, Standing } from "../agent/history.ts";
import { redact } from "../redact.ts";
import { displayPath } from "../workspace/workspace.ts";
import { fits } from "./conditions.ts";
import { Library } from "./library.ts";
import type { Homes } from "./places.ts";
import { isUsable, type Rule } from "./rule.ts";
import { catalogueLine, catalogueText, labelOf, PREAMBLE, ruleText } from "./wording.ts";

/** In characters, for all rules together. With a small window it is as many as that has tokens: about a quarter. */
const MAX_TOTAL = 64_000;
const CATALOGUE_SHARE = 0.25;
/** A shorter piece of a rule would only mislead. */
const LEAST_PIECE = 400;
/** About what surrounds the text of each. */
const TAG_LENGTH = 50;
/** For all the patterns that one step tries. */
const SEARCH_MS = 5000;

export const RULE_KEY = "rule:";
const CATALOGUE_KEY = "skills";

/** The `AGENTS.md` files among what a task has been told. */
export function agentsFilesIn(standing: ReadonlyMap<string, Standing>): string[] {
  const ids = [...standing.keys()].filter((key) => key.startsWith(RULE_KEY));
  return ids.map((key) => key.slice(RULE_KEY.length)).filter((id) => basename(id) === "AGENTS.md");
}

/** Keeps what one model has been told in step with the rules, and only ever by adding to its history. */
export class Briefing {
  private readonly library: Library;
  /** Fixed for the turn. */
  private room?: number;

  constructor(
    private readonly turn: Turn,
    homes: Homes,
  ) {
    this.library = new Library(homes, turn.task.workspace);
  }

  /** The part of the system prompt. */
  async introduce(): Promise<string | undefined> {
    const wanted = [...(await this.wanted([], []))];
    if (wanted.length === 0) return undefined;

    this.turn.history.add(
      wanted.map(([key, standing]) => ({ type: "standing", key, standing: { ...standing, inPrompt: true } })),
    );
    const hasRules = wanted.some(([key]) => key !== CATALOGUE_KEY);
    return [...(hasRules ? [PREAMBLE] : []), ...wanted.map(([, { text }]) => text)].join("\n");
  }

  /** Tells the model of the rules that `files` bring, and of those that changed or went. */
  async update(files: string[], nested: Iterable<string>): Promise<void> {
    const { history, task } = this.turn;
    const wanted = await this.wanted(files, [...nested, ...agentsFilesIn(history.standing)]);
    const records: HistoryRecord[] = [];
    const tell = (key: string, standing: Standing) =>
      records.push({ type: "standing", key, standing }, { type: "note", text: standing.text });

    for (const [key, { text, why }] of wanted) {
      const before = history.standing.get(key);
      if (before?.why && before.text.endsWith(text)) continue;
      const lead = before?.why ? "This replaces its earlier text:" : "The user adds this. Keep to it:";
      tell(key, { text: `${lead}\n${text}`, why });
    }
    for (const [key, { why }] of history.standing) {
      if (!why || wanted.has(key)) continue;
      const id = key.slice(RULE_KEY.length);
      const name = isAbsolute(id) ? displayPath(task.workspace, id) : id.replace(/^config:/, "");
      const what = key === CATALOGUE_KEY ? "The list of skills" : `The rule from ${JSON.stringify(name)}`;
      tell(key, { text: `${what} no longer applies.` });
    }
    if (records.length > 0) history.add(records);
  }

  private async wanted(files: string[], nested: string[]): Promise<Map<string, Standing>> {
    const { task, config, warn, model, signal } = this.turn;
    const { workspace } = task;
    const rules = this.library.all(config.config, new Set(nested));
    const wanted = new Map<string, Standing>();
    const named = (rule: Rule) => `The ${rule.kind} ${labelOf(rule, workspace)}`;
    warn(
      rules.flatMap((rule) =>
        rule.enabled && rule.problem ? `${named(rule)} is left out: ${rule.problem}.` : [],
      ),
    );

    this.room ??= Math.min(MAX_TOTAL, (await model()).contextLength ?? MAX_TOTAL);
    const usable = rules.filter(isUsable);
    const catalogue = this.catalogue(usable, this.room * CATALOGUE_SHARE);

    const deadline = files.length > 0 ? AbortSignal.any([signal, AbortSignal.timeout(SEARCH_MS)]) : signal;
    const applying: { rule: Rule; why: string }[] = [];
    for (const rule of usable) {
      const why = await this.whyOf(rule, files, deadline).catch(() => {
        signal.throwIfAborted();
        warn([`${named(rule)} is left out: its regex is too slow, or is not one that ripgrep takes.`]);
      });
      if (why) applying.push({ rule, why });
    }
    const lengths = shareRoom(
      applying.map(({ rule }) => rule),
      this.room - (catalogue?.length ?? 0),
    );

    const short: string[] = [];
    for (const { rule, why } of applying) {
      const length = lengths.get(rule);
      if (length !== rule.text.length) short.push(labelOf(rule, workspace));
      if (length !== undefined) wanted.set(RULE_KEY + rule.id, { text: this.textOf(rule, length), why });
    }
    if (short.length > 0) {
      const names = short.slice(0, 5).join(", ") + (short.length > 5 ? " and more" : "");
      warn([
        `Rules may have ${this.room} characters in all, so these are cut: ${names}. Shorten or switch off some.`,
      ]);
    }
    if (catalogue) wanted.set(CATALOGUE_KEY, { text: redact(catalogue, config.secrets), why: "Listed" });
    return wanted;
  }

  /** A rule that was cut keeps its text while its start stays, or each rule that joins would send it again. */
  private textOf(rule: Rule, length: number): string {
    const { task, config, history } = this.turn;
    const text = redact(ruleText(rule, task.workspace, length), config.secrets);
    const before = history.standing.get(RULE_KEY + rule.id)?.text ?? "";
    const start = text.slice(0, text.lastIndexOf("\n[Cut."));
    return length < rule.text.length && before.includes(start) ? before.slice(before.indexOf(start)) : text;
  }

  private async whyOf(rule: Rule, files: string[], signal: AbortSignal): Promise<string | undefined> {
    const { condition } = rule;
    if (condition.type === "always") return "Always";
    if (condition.type !== "files") return undefined;

    const { workspace } = this.turn.task;
    const earlier = this.turn.history.standing.get(RULE_KEY + rule.id)?.why;
    if (earlier) return earlier;

    const { regex } = condition;
    for (const file of files.filter((each) => fits(condition, each, workspace.roots))) {
      const joins =
        regex.length === 0 ||
        (await (await import("./holds-pattern.ts")).holdsPattern(file, regex, workspace, signal));
      if (joins) return `Joined with ${displayPath(workspace, file)}`;
    }
    return undefined;
  }

  private catalogue(rules: Rule[], room: number): string | undefined {
    const offered = rules.filter(({ condition }) => condition.type === "request");
    let left = room;
    const lines = offered
      .map((rule) => catalogueLine(rule, this.turn.task.workspace))
      .filter((line) => {
        left -= line.length;
        return left >= 0;
      });
    if (lines.length < offered.length) {
      this.turn.warn([
        `Only ${lines.length} of ${offered.length} skills fit in the prompt. Switch off some.`,
      ]);
    }
    return lines.length > 0 ? catalogueText(lines) : undefined;
  }
}

/** How much of each rule's text is sent. The short ones come first, so that a long one cannot crowd them out. */
function shareRoom(rules: Rule[], room: number): Map<Rule, number> {
  const lengths = new Map<Rule, number>();
  let left = room;
  for (const [at, rule] of rules.toSorted((a, b) => a.text.length - b.text.length).entries()) {
    const share = Math.max(Math.floor(left / (rules.length - at)), LEAST_PIECE);
    const length = Math.min(rule.text.length, share);
    if (length > left) continue;
    lengths.set(rule, length);
    left -= length + TAG_LENGTH;
  }
  return lengths;
}
