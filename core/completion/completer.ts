import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import ignore from "ignore";
import type { CompletionStatus } from "../../protocol/methods/completion.ts";
import type { ParsedParams } from "../../protocol/methods.ts";
import type { LiveConfig } from "../config/live-config.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import type { ModelConfig } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { presetOf } from "../models/presets.ts";
import { type Privacy, privacyOf } from "../permissions/privacy.ts";
import { redact } from "../redact.ts";
import { displayPath, resolvePath, type Workspace } from "../workspace/workspace.ts";
import { AcceptRates } from "./accept-rates.ts";
import { SuggestionCache } from "./cache.ts";
import type { Sources } from "./context/sources.ts";
import { Surroundings } from "./context/surroundings.ts";
import { type Cursor, isValidCursor, lineEndAt, textAround } from "./cursor.ts";
import { type Language, languageOf } from "./languages.ts";
import type { Fill } from "./models/fill-request.ts";
import { openFill } from "./models/open-fill.ts";
import { Pace } from "./pace.ts";
import { completionModel, switchCompletion } from "./settings.ts";
import { shape } from "./shape/shape.ts";
import { siteOf } from "./shape/site.ts";
import { suggest } from "./suggest.ts";

const DEFAULT_PROMPT_TOKENS = 2048;
/** Low for code, so that a prompt stays within its budget without a tokenizer. */
const CHARACTERS_PER_TOKEN = 3;
const SNIPPET_SHARE = 0.35;
const IGNORE_FILES_MS = 250;
const ENOUGH_MS = 2000;
const GIVE_UP_MS = 5000;
/** A local server first loads its model, and starts again if the request is given up. */
const GIVE_UP_COLD_MS = 60_000;

export interface CompleterParts extends Pick<Sources, "editor" | "search"> {
  home: string;
  workspace: Workspace;
  config: LiveConfig;
  /** Aborts when the core closes. */
  signal: AbortSignal;
  onStatus(status: CompletionStatus): void;
}

/** What lasts until the config changes. */
interface Setup {
  loaded: LoadedConfig;
  entry: ModelConfig;
  privacy: Privacy;
  cache: SuggestionCache;
  fill?: Fill;
  answeredAt?: number;
}

/** Tab completion for one user's typing. */
export class Completer {
  readonly rates: AcceptRates;
  private readonly pace = new Pace();
  private readonly surroundings: Surroundings;
  private setup?: Setup;
  private latest?: AbortController;
  private snoozedUntil = 0;
  private refreshedAt = 0;
  private error?: string;

  constructor(private readonly parts: CompleterParts) {
    const { home, workspace, editor, search, signal } = parts;
    const admits = (path: string): boolean => this.setup?.privacy.admits(path) ?? false;
    this.rates = new AcceptRates(home);
    this.surroundings = new Surroundings(workspace, { editor, search, admits }, signal);
  }

  /** Never rejects: a fault shows in the status, because nobody wants an error for each key. */
  async complete(
    params: ParsedParams<"completion/inline">,
    cancelled: AbortSignal,
  ): Promise<string | undefined> {
    this.latest?.abort();
    this.latest = new AbortController();
    const signal = AbortSignal.any([cancelled, this.latest.signal]);
    this.pace.keystroke(performance.now());

    const cursor = {
      path: resolvePath(this.parts.workspace, params.path),
      text: params.text,
      offset: params.offset,
    };
    const language = languageOf(cursor.path, params.language);
    try {
      const setup = await this.currentSetup();
      if (!setup || !isValidCursor(cursor) || !this.isOnFor(cursor.path, language, setup)) return undefined;
      const known = this.fromCache(cursor, language, setup);
      // A cached answer sends nothing anywhere, so it can do with the ignore files as they were a moment ago.
      if (!known || Date.now() - this.refreshedAt > IGNORE_FILES_MS) {
        setup.privacy.refresh();
        this.refreshedAt = Date.now();
      }
      if (setup.privacy.withholds(cursor.path)) return undefined;

      this.surroundings.visit(cursor);
      if (known || (known === "" && !params.manual)) return known;

      const delayMs = params.manual
        ? 0
        : (setup.entry.autocompleteOptions?.debounceDelay ?? this.pace.delayMs);
      if (delayMs > 0) await sleep(delayMs, undefined, { signal });
      return await this.fromModel(cursor, language, setup, signal);
    } catch (error) {
      if (!signal.aborted) await this.report(messageOf(error));
      return undefined;
    }
  }

  async status(): Promise<CompletionStatus> {
    const loaded = await this.parts.config.get();
    const entry = completionModel(loaded);
    const { enabled = true, disabledLanguages = [] } = loaded.config.completion ?? {};
    const base = { model: entry?.name, disabledLanguages };

    if (!entry) return { ...base, state: "noModel" };
    if (!enabled || entry.autocompleteOptions?.disable) return { ...base, state: "off" };
    if (Date.now() < this.snoozedUntil) return { ...base, state: "snoozed", snoozedUntil: this.snoozedUntil };
    const error = this.setup?.loaded === loaded ? this.error : undefined;
    return error ? { ...base, state: "failing", error } : { ...base, state: "ready" };
  }

  async configure({
    enabled,
    language,
    snoozeMinutes,
  }: ParsedParams<"completion/configure">): Promise<CompletionStatus> {
    if (snoozeMinutes !== undefined) this.snoozedUntil = Date.now() + snoozeMinutes * 60_000;
    if (enabled !== undefined) await this.parts.config.edit(switchCompletion(enabled, language));
    const status = await this.status();
    this.parts.onStatus(status);
    return status;
  }

  private async currentSetup(): Promise<Setup | undefined> {
    const loaded = await this.parts.config.get();
    if (this.setup?.loaded !== loaded) {
      const entry = completionModel(loaded);
      const privacy = privacyOf(this.parts.home, this.parts.workspace, loaded);
      this.setup = entry && { loaded, entry, privacy, cache: new SuggestionCache() };
      this.error = undefined;
    }
    return this.setup;
  }

  private isOnFor(path: string, language: Language, { loaded, entry }: Setup): boolean {
    const { enabled = true, disabledLanguages = [] } = loaded.config.completion ?? {};
    const { disable, disableInFiles } = entry.autocompleteOptions ?? {};
    if (!enabled || disable || Date.now() < this.snoozedUntil) return false;
    if (disabledLanguages.some((id) => id.toLowerCase() === language.id)) return false;

    const name = displayPath(this.parts.workspace, path);
    return !disableInFiles || !ignore({ allowRelativePaths: true }).add(disableInFiles).ignores(name);
  }

  private fromCache(cursor: Cursor, language: Language, { cache }: Setup): string | undefined {
    const hit = cache.find(cursor);
    if (!hit?.autoClosed) return hit?.rest;
    const { prefix, suffix } = textAround(cursor, 4000);
    return (
      shape(hit.rest, siteOf(prefix, suffix, language)).text.replaceAll("\n", lineEndAt(cursor)) || undefined
    );
  }

  private async fromModel(
    cursor: Cursor,
    language: Language,
    setup: Setup,
    signal: AbortSignal,
  ): Promise<string> {
    const { workspace } = this.parts;
    const { loaded, entry } = setup;
    const budget = promptTokens(entry) * CHARACTERS_PER_TOKEN;
    const snippets = await this.surroundings.snippets(cursor, language.id, budget * SNIPPET_SHARE);
    signal.throwIfAborted();

    const { prefix, suffix } = textAround(cursor, budget * (1 - SNIPPET_SHARE));
    const site = siteOf(prefix, suffix, language);
    const request = {
      project: basename(workspace.root),
      name: displayPath(workspace, cursor.path),
      prefix: redact(prefix, loaded.secrets),
      suffix: redact(suffix, loaded.secrets),
      snippets: snippets.map(({ name, text }) => ({ name, text: redact(text, loaded.secrets) })),
      language: language.id,
      lineComment: language.lineComment,
      oneLine: site.kind === "line",
    };

    const startedAt = performance.now();
    const mayBeCold =
      (entry.provider === "local" || presetOf(entry.provider)?.local) &&
      startedAt - (setup.answeredAt ?? -Infinity) > 5 * 60_000;
    const patience = {
      enoughMs: entry.autocompleteOptions?.modelTimeout ?? ENOUGH_MS,
      giveUpMs: (entry.requestOptions?.timeout ?? 0) * 1000 || (mayBeCold ? GIVE_UP_COLD_MS : GIVE_UP_MS),
    };
    setup.fill ??= openFill(loaded, entry);
    const text = (await suggest(setup.fill, request, site, patience, signal)).replaceAll(
      "\n",
      lineEndAt(cursor),
    );

    setup.answeredAt = performance.now();
    this.pace.answered(setup.answeredAt - startedAt);
    setup.cache.add(cursor, text);
    if (text) this.rates.shown(entry.name, language.id);
    await this.report(undefined);
    return text;
  }

  private async report(error: string | undefined): Promise<void> {
    if (error === this.error) return;
    this.error = error;
    const broken: CompletionStatus = { state: "failing", error, disabledLanguages: [] };
    this.parts.onStatus(await this.status().catch(() => broken));
  }
}

function promptTokens({ autocompleteOptions, contextLength }: ModelConfig): number {
  const wanted = autocompleteOptions?.maxPromptTokens ?? DEFAULT_PROMPT_TOKENS;
  return contextLength ? Math.min(wanted, Math.max(contextLength / 2, contextLength - 512)) : wanted;
}
