import type { Finish, Model, ModelRequest, ToolSpec } from "../../models/model.ts";
import { bytesOf, GrowingSize } from "./size.ts";

/** Until a server has counted for us. Code runs to about this, and prose to more. */
const BYTES_PER_TOKEN = 3.5;
/** Some servers leave their cache out of the count, and some count nothing. */
const MOST_BYTES_PER_TOKEN = 6;
const MAX_REPLY_TOKENS = 32_000;
/** A window that seems to leave less than this may be wrongly stated, so the server gets to judge. */
const LEAST_ROOM = 2400;
const RESULTS_SHARE = 0.35;
const LEAST_RESULT_LENGTH = 800;

interface Knowledge {
  bytesPerToken: number;
  /** The largest request that the server has taken, in tokens. */
  accepted: number;
  /** The window, where a refusal has shown the stated one to be wrong or missing. */
  learned?: number;
  /** The bytes that the last compaction could not get below. */
  floor: number;
}

/** How full a task's requests make its model's window. Each step costs only what the step added. */
export class ContextWindow {
  /** Set while a user's request to compact waits for the next step. */
  asked?: { focus?: string };
  readonly #models = new Map<string, Knowledge>();
  readonly #messages = new GrowingSize();
  #fixed = { system: "", tools: [] as readonly ToolSpec[], size: 0 };
  #sent = 0;

  /** In tokens, if it is known. */
  size(model: Model): number | undefined {
    const size = Math.min(model.contextLength ?? Infinity, this.#of(model).learned ?? Infinity);
    return size === Infinity ? undefined : size;
  }

  tokens(model: Model, request: ModelRequest): number {
    return Math.round(this.#bytes(request) / this.#of(model).bytesPerToken);
  }

  /** The bytes that messages may take, after the system prompt, the tools and space for a reply. */
  room(model: Model, request: ModelRequest): number {
    const size = this.size(model);
    if (size === undefined) return Infinity;
    const usable = size - Math.min(size / 5, MAX_REPLY_TOKENS);
    return Math.max(usable * this.#of(model).bytesPerToken - this.#fixedSize(request), LEAST_ROOM);
  }

  isFull(model: Model, request: ModelRequest): boolean {
    const room = this.room(model, request);
    // When the user's own words fill the window, compacting at every step would gain nothing.
    return this.#messages.of(request.messages) > Math.max(room, this.#of(model).floor + room / 8);
  }

  /** The characters that each of a step's results may have. */
  resultLength(model: Model, request: ModelRequest, calls: number): number {
    return Math.max(Math.floor((this.room(model, request) * RESULTS_SHARE) / calls), LEAST_RESULT_LENGTH);
  }

  sending(request: ModelRequest): void {
    this.#sent = this.#bytes(request);
  }

  /** Takes the server's count of the request that was sent last. */
  accepted(model: Model, { tokens }: Finish): void {
    const known = this.#of(model);
    if (tokens?.input) known.bytesPerToken = Math.min(this.#sent / tokens.input, MOST_BYTES_PER_TOKEN);
    known.accepted = Math.max(known.accepted, this.#sent / known.bytesPerToken);
  }

  /** The server refused the request that was sent last. `stated` is the window that it named, if it did. */
  refused(model: Model, stated: number | undefined): void {
    const known = this.#of(model);
    const believed = this.size(model) ?? Infinity;
    const sent = this.#sent / known.bytesPerToken;
    if (stated !== undefined && stated < believed) {
      known.learned = stated;
      return;
    }
    // The truth lies between the largest request that passed and this one.
    const passed = known.accepted < sent ? known.accepted : 0;
    known.learned = Math.round(Math.min(believed, Math.max(passed, sent / 2)));
  }

  /** A new message may let go of what the last compaction had to keep. */
  newTurn(): void {
    for (const known of this.#models.values()) known.floor = 0;
  }

  /** Refusals that no compaction could mend say nothing of how much the next message may take. */
  forgetGuess(model: Model): void {
    this.#of(model).learned = undefined;
  }

  compacted(model: Model, request: ModelRequest): void {
    this.#messages.reset();
    this.#of(model).floor = this.#messages.of(request.messages);
  }

  #bytes(request: ModelRequest): number {
    return this.#fixedSize(request) + this.#messages.of(request.messages);
  }

  #fixedSize({ system, tools }: ModelRequest): number {
    if (system !== this.#fixed.system || tools !== this.#fixed.tools)
      this.#fixed = { system, tools, size: bytesOf(system) + bytesOf(JSON.stringify(tools)) };
    return this.#fixed.size;
  }

  #of({ name }: Model): Knowledge {
    const known = this.#models.get(name) ?? { bytesPerToken: BYTES_PER_TOKEN, accepted: 0, floor: 0 };
    this.#models.set(name, known);
    return known;
  }
}
