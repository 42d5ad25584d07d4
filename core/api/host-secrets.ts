import type { SecretHost } from "../secrets/secret-host.ts";
import type { Session } from "./session.ts";

/** The secret storage of the newest client that has one. Keys belong to the user, so any workspace will do. */
export function hostSecrets(sessions: Iterable<Session>): SecretHost | undefined {
  const session = [...sessions].findLast(({ client }) => client?.host.includes("host/getSecret"));
  if (!session?.client) return undefined;
  return {
    name: session.client.name,
    get: async (key) => (await session.askHost("host/getSecret", { key }, session.signal))?.value,
    async set(key, value) {
      await session.askHost("host/setSecret", { key, value: value ?? null }, session.signal);
    },
  };
}
