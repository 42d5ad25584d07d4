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

/** What Anthropic, Bedrock and OpenAI all accept. */
export const COMMON_ID = /^[\w-]{1,40}$/;

/** The id itself if it has the form, else a stand-in that is the same in every request and fits every vendor. */
export function idInForm(id: string, form: RegExp): string {
  return form.test(id) ? id : Bun.hash.xxHash64(id).toString(36).padStart(9, "0").slice(-9);
}
