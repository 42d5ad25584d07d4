import { createInterface } from "node:readline";
import { Writable } from "node:stream";

/** One line from the terminal, not echoed. Undefined after Ctrl-C or Ctrl-D. */
export function askHidden(prompt: string): Promise<string | undefined> {
  // readline does the editing, and its echo goes nowhere.
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  process.stderr.write(prompt);
  return new Promise<string | undefined>((resolve) => {
    reader.once("line", resolve);
    reader.once("SIGINT", () => resolve(undefined));
    reader.once("close", () => resolve(undefined));
  }).finally(() => {
    reader.close();
    process.stderr.write("\n");
  });
}
