import { UserError } from "../../errors.ts";
import { ContextOverflowError } from "../model-errors.ts";
import { retrying } from "../retry.ts";

const KEPT_SHARE = 0.7;
const LEAST_CHARACTERS = 100;

/**
 * Sends texts, and cuts the longest for as long as the server refuses their length. Many of these models take 512
 * tokens, and vLLM and llama.cpp fail a whole batch for one dense text.
 */
export async function sendFitting<Answer>(
  name: string,
  texts: string[],
  send: (texts: string[]) => Promise<Answer>,
  signal: AbortSignal,
): Promise<Answer> {
  try {
    return await retrying(() => send(texts), signal);
  } catch (error) {
    if (!(error instanceof ContextOverflowError)) throw error;
    const most = Math.floor(Math.max(...texts.map(({ length }) => length)) * KEPT_SHARE);
    if (most < LEAST_CHARACTERS) {
      const advice = "Check its server's limits, or lower embedOptions.maxBatchSize.";
      throw new UserError("model", `"${name}" refuses even short texts as too long. ${advice}`, {
        cause: error,
      });
    }
    return sendFitting(
      name,
      texts.map((text) => text.slice(0, most)),
      send,
      signal,
    );
  }
}
