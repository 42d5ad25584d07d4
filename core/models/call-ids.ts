import type { Message } from "./model.ts";

/** Nine letters and digits: the one form that Mistral takes, and that all others take too. */
export function newCallId(): string {
  const alphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
  return Array.from(
    crypto.getRandomValues(new Uint8Array(9)),
    (byte) => alphabet[byte % alphabet.length],
  ).join("");
}

/** Keeps a server's ids, unless they are empty or used: some servers start again at `call_0` in each reply. */
export function callIdKeeper(history: readonly Message[]): (id: string) => string {
  const given = new Set<string>();
  return (id) => {
    const isUsed =
      given.has(id) || history.some((message) => message.role === "tool" && message.callId === id);
    given.add(id);
    return id === "" || isUsed ? newCallId() : id;
  };
}
