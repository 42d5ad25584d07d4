import { messageOf } from "../errors.ts";
import { childEnvironment } from "../shell/environment.ts";
import { spawnTree } from "../shell/process-tree.ts";
import { hookCommand } from "./hook-command.ts";
import { type HookOutput, parseOutput } from "./hook-output.ts";

const MAX_OUTPUT_BYTES = 1024 * 1024;
const MAX_QUOTED = 400;
/** A child that a hook leaves behind may hold its pipes open for good. */
const DRAIN_MS = 200;

export interface HookRun {
  path: string;
  cwd: string;
  input: object;
  seconds: number;
  signal: AbortSignal;
}

/** Runs one hook to its end. A fault is thrown as words that follow the hook's name. */
export async function runHook({ path, cwd, input, seconds, signal }: HookRun): Promise<HookOutput> {
  const tree = await start(path, cwd, input);
  const stop = Promise.withResolvers<never>();
  const timer = setTimeout(() => stop.reject(new Error(`did not finish in ${seconds} s`)), seconds * 1000);
  const cancel = () => stop.reject(signal.reason);
  signal.addEventListener("abort", cancel);
  if (signal.aborted) cancel();

  const flooded = () => stop.reject(new Error("printed more than 1 MB"));
  const stdout = collect(tree.child.stdout, flooded);
  const stderr = collect(tree.child.stderr, flooded);
  try {
    await Promise.race([stop.promise, tree.child.exited]);
    await Promise.race([stop.promise, Promise.all([stdout.ended, stderr.ended]), Bun.sleep(DRAIN_MS)]);
  } catch (error) {
    await tree.end();
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", cancel);
  }

  // As in Cline, an answer counts whatever the exit code.
  const { exitCode, signalCode } = tree.child;
  const output = parseOutput(stdout.text());
  if (output || exitCode === 0) return output ?? {};

  const said = (stderr.text().trim() || stdout.text().trim()).slice(-MAX_QUOTED).toWellFormed();
  const how = signalCode ? `was ended by ${signalCode}` : `exited with code ${exitCode}`;
  throw new Error(said ? `${how}: ${Bun.stripANSI(said)}` : how);
}

async function start(path: string, cwd: string, input: object) {
  const env = await childEnvironment();
  const stdin = Buffer.from(`${JSON.stringify(input)}\n`);
  try {
    return spawnTree(await hookCommand(path), { cwd, env, stdin, stdout: "pipe", stderr: "pipe" });
  } catch (error) {
    throw new Error(`could not start: ${messageOf(error)}`);
  }
}

function collect(stream: ReadableStream<Uint8Array>, flooded: () => void) {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const read = async (): Promise<void> => {
    for await (const chunk of stream) {
      size += chunk.length;
      if (size > MAX_OUTPUT_BYTES) return flooded();
      chunks.push(chunk);
    }
  };
  return { ended: read().catch(() => {}), text: () => new TextDecoder().decode(Buffer.concat(chunks)) };
}
