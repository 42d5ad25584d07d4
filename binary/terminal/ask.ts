import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { plainText } from "./print.ts";

/** One line from the terminal. Undefined after Ctrl+C or Ctrl+D. */
export function askLine(question: string, { isSecret = false } = {}): Promise<string | undefined> {
  // readline does the editing. The echo of a secret goes nowhere.
  const output = isSecret ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const prompt = plainText(question);
  const reader = createInterface({ input: process.stdin, output, prompt, terminal: true, historySize: 0 });
  if (isSecret) process.stderr.write(prompt);
  else reader.prompt();

  return new Promise<string | undefined>((resolve) => {
    reader.once("line", resolve);
    reader.once("SIGINT", () => resolve(undefined));
    reader.once("close", () => resolve(undefined));
  }).then((line) => {
    reader.close();
    if (isSecret || line === undefined) process.stderr.write("\n");
    return line?.trim();
  });
}

export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test((await askLine(`${question} [y/N] `)) ?? "");
}
