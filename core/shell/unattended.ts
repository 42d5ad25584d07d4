import type { Command } from "./command.ts";

const CHECK_MS = 1000;
/** Checks without output before a program that reads single keys is taken to be waiting. */
const KEYS_PATIENCE = 3;
/** The same for one that may be reading a line. This is the user's time to open its terminal. */
const LINE_PATIENCE = 10;

const END_OF_INPUT = "\x04";
/** The terminal flag for reading by lines. */
const ICANON = process.platform === "linux" ? 0x2 : 0x100;

/**
 * Keeps a command that has a terminal from waiting for a person who is not there. While it is silent and nobody
 * watches it, a prompt gets the end of input, as it would with no terminal. A program that reads single keys, such
 * as a test watcher, would ignore that, so it is left running in the background. Returns a function that ends this.
 */
export function guardUnattended(command: Command, detach: () => void): () => void {
  if (!command.terminal) return () => {};

  let silentChecks = 0;
  let received = command.received;
  const timer = setInterval(() => {
    const { terminal } = command;
    silentChecks = command.isWatched || command.received !== received ? 0 : silentChecks + 1;
    received = command.received;
    if (!terminal || silentChecks === 0) return;

    const readsKeys = (terminal.localFlags & ICANON) === 0;
    if (readsKeys && silentChecks >= KEYS_PATIENCE) detach();
    else if (!readsKeys && silentChecks >= LINE_PATIENCE) {
      terminal.write(END_OF_INPUT);
      silentChecks = 0;
    }
  }, CHECK_MS);
  return () => clearInterval(timer);
}
