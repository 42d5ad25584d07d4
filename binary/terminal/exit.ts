import { UserError } from "../../core/errors.ts";
import { errorCodes } from "../../protocol/errors.ts";
import { outputClosed, report } from "./print.ts";

export const exitCodes = { done: 0, failed: 1, usage: 2, limit: 3 } as const;

const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** One Ctrl+C arrives twice under npm's launcher: from the terminal, and passed on. */
const ECHO_MS = 300;

/** A pipe or a terminal that has closed. Nobody misses the output then. */
const READER_GONE = ["EPIPE", "EIO", "EOF", "ECONNRESET"];

const USAGE_FAULTS: readonly number[] = [errorCodes.usage, errorCodes.config, errorCodes.notFound, -32602];

export function exitCodeOf(error: unknown): number {
  const code =
    error instanceof UserError ? errorCodes[error.kind] : (error as { code?: unknown } | null)?.code;
  return typeof code === "number" && USAGE_FAULTS.includes(code) ? exitCodes.usage : exitCodes.failed;
}

/** Resolves with an exit code at the first signal to stop. A second one exits at once. */
export function stopSignal(): Promise<number> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    for (const [signal, code] of Object.entries(SIGNAL_EXIT_CODES)) {
      process.on(signal, () => {
        firstAt ??= performance.now();
        if (performance.now() - firstAt > ECHO_MS) process.exit(code);
        resolve(code);
      });
    }
  });
}

/** Exits once what was printed has been written. Kept-alive connections would otherwise hold the process. */
export async function exit(code: number): Promise<never> {
  const flushed = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((resolve) => (stream.writable ? stream.write("", resolve) : resolve(undefined)));
  await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
  // A failed write is announced a tick after its callback.
  const fault = await Promise.race([
    outputClosed,
    new Promise<undefined>((resolve) => process.nextTick(resolve)),
  ]);
  if (!fault || READER_GONE.includes(fault.code ?? "")) process.exit(code);

  report(`axle: Cannot write to standard output: ${fault.message}`, "red");
  await flushed(process.stderr);
  process.exit(code || exitCodes.failed);
}
