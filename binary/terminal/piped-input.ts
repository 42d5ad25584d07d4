import { fstatSync } from "node:fs";
import { UserError } from "../../core/errors.ts";
import { report } from "./print.ts";

const MAX_INPUT_BYTES = 10 * 1024 * 1024;

/** A shell pipeline's producer may be slow to start. */
const PIPE_WAIT_MS = 3000;
/** A program that spawns Axle hands it a socket, and has usually written all that it will, or never does. */
const SOCKET_WAIT_MS = 5;

/**
 * What is piped into the command. Unless it is `required`, an input that stays silent is given up on, because
 * scripts and CI often pass on a standard input that nobody will ever close.
 */
export async function pipedInput(required: boolean): Promise<string> {
  const kind = fstatSync(0);
  if (!required && !kind.isFile() && !kind.isFIFO() && !kind.isSocket()) return "";

  const reader = Bun.stdin.stream().getReader();
  const first = reader.read();
  if (!required && !kind.isFile()) {
    const silent = await Promise.race([
      first.then(() => false),
      wait(kind.isFIFO() ? PIPE_WAIT_MS : SOCKET_WAIT_MS),
    ]);
    if (silent && kind.isFIFO())
      report('Nothing came on standard input, so it is left out. Add "-" to wait for it.', "dim");
    if (silent) return "";
  }

  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await first; !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MAX_INPUT_BYTES) {
      throw new UserError(
        "usage",
        "The piped input is over 10 MB. Save it as a file, and name that in the prompt.",
      );
    }
    chunks.push(next.value);
  }
  if (size === 0) return "";

  const { decodeText } = await import("../../core/workspace/text/decode.ts");
  return decodeText(Buffer.concat(chunks));
}

/** Two timers, so that input which was ready during a busy start is seen before the verdict. */
async function wait(ms: number): Promise<true> {
  await Bun.sleep(ms);
  await Bun.sleep(1);
  return true;
}
