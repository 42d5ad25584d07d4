import { UserError } from "../errors.ts";
import type { Model } from "../models/model.ts";
import { REDACTED, redact } from "../redact.ts";
import { Follower, type Move } from "./follow.ts";
import { gapsBeside } from "./gaps.ts";
import { reindenter } from "./reindent.ts";
import { ReplyLines } from "./reply-lines.ts";
import { editRequest, type Passage, type Wish } from "./request.ts";

/** About 25,000 tokens, which few models can write in one reply. */
const MAX_PASSAGE_CHARACTERS = 100_000;
const MAX_REPLY_CHARACTERS = 4 * MAX_PASSAGE_CHARACTERS;
/** The user is watching, so a server that is down is reported after these, not after minutes. */
const MAX_RETRIES = 2;

export interface Writer {
  model: Model;
  secrets: readonly string[];
}

export function refuseLong({ lines }: Passage): void {
  if (lines.reduce((sum, line) => sum + line.length + 1, 0) <= MAX_PASSAGE_CHARACTERS) return;
  throw new UserError(
    "usage",
    "That is over 100,000 characters for the model to rewrite. Select fewer lines.",
  );
}

function reader({ name, before, lines, after }: Passage, secrets: readonly string[]) {
  const file = [...before, ...lines, ...after];
  const isProse =
    /\.(mdx?|markdown|txt|rst|adoc|tex)$/i.test(name) || lines.some((line) => /^\s*(```|~~~)/.test(line));
  const hidden = Map.groupBy(lines, (line) => redact(line, secrets));
  const reply = new ReplyLines([...hidden.keys()], isProse);
  const reindent = reindenter(lines, file);
  const follower = new Follower(lines, gapsBeside(lines, { bareIsCode: /\.(pyi?|ya?ml)$/i.test(name) }));

  const follow = (written: string): Move[] => {
    const line = reindent(written);
    if (!line.includes(REDACTED)) return follower.line(line);
    const own = hidden.get(line)?.shift();
    if (own !== undefined) return follower.line(own);
    throw new UserError(
      "model",
      "The model changed a line with a secret, which it cannot see. Edit that line yourself.",
    );
  };
  return {
    push: (text: string) => reply.push(text).flatMap(follow),
    end: () => [...reply.end().flatMap(follow), ...follower.end()],
  };
}

/** What the model does to a passage, as it writes. After "restart", all before it is void. */
export async function* rewrite(
  { model, secrets }: Writer,
  passage: Passage,
  wish: Wish,
  signal: AbortSignal,
): AsyncGenerator<Move[] | "restart"> {
  const request = editRequest(passage, wish, (text) => redact(text, secrets));
  let reply = reader(passage, secrets);
  let length = 0;

  for await (const event of model.stream(request, signal)) {
    if (event.type === "text") {
      length += event.text.length;
      if (length > MAX_REPLY_CHARACTERS)
        throw new UserError("model", "The model's answer ran on without end. Try again.");
      yield reply.push(event.text);
    } else if (event.type === "retry") {
      if (event.attempt > MAX_RETRIES && !event.fallback) throw new UserError("model", event.reason);
      reply = reader(passage, secrets);
      length = 0;
      yield "restart";
    } else if (event.type === "finish") {
      if (event.reason === "filter")
        throw new UserError("model", "The vendor's filter stopped the answer. Word it differently.");
      if (event.reason === "length") {
        throw new UserError(
          "model",
          `The answer was cut off at the output limit of ${model.name}. Select fewer lines, or raise its maxTokens.`,
        );
      }
      yield reply.end();
      return;
    }
  }
  throw new Error(`The stream of ${model.name} ended without a finish.`);
}
