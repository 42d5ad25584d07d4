import { messageOf } from "../errors.ts";
import type { SecretHost } from "./secret-host.ts";

/** Long enough to type the password that unlocks it. */
const TIMEOUT_MS = 60_000;

/** The system's keychain. Each of Axle's homes has entries of its own. */
export function keychain(home: string): Pick<SecretHost, "get" | "set"> {
  const service = `Axle (${home})`;
  return {
    get: async (name) => (await ask(() => Bun.secrets.get({ service, name }))) ?? undefined,
    async set(name, value) {
      if (value === undefined) await ask(() => Bun.secrets.delete({ service, name }));
      else await ask(() => Bun.secrets.set({ service, name, value }));
    },
  };
}

async function ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
  if (process.env.AXLE_KEYCHAIN === "0") throw new Error("AXLE_KEYCHAIN=0 turns the keychain off");
  const silence = Promise.withResolvers<never>();
  const timer = setTimeout(() => silence.reject(new Error("it may be locked")), TIMEOUT_MS);
  try {
    return await Promise.race([question(), silence.promise]);
  } catch (error) {
    throw new Error(`the keychain does not answer (${messageOf(error)})`);
  } finally {
    clearTimeout(timer);
  }
}
