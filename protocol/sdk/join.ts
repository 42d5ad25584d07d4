import { once } from "node:events";
import { readdir, readFile, stat } from "node:fs/promises";
import { createConnection } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import { streamPort } from "../stream-port.ts";
import { type Axle, connect } from "./axle.ts";

const GREETING_TIMEOUT_MS = 10_000;

export interface JoinOptions {
  /** The workspace of the tasks that you make. The default is the current folder. */
  folder?: string;
  /** The path of `axle serve --socket`, or the port of `axle serve --tcp`. */
  address?: string | number;
  token?: string;
  /** In place of `AXLE_HOME`. */
  home?: string;
}

type Contact = Pick<JoinOptions, "token"> & { address: string | number };

/** Joins a core that is running. Without an address, that is the newest one of this home that answers. */
export async function joinAxle({ folder = ".", address, token, home }: JoinOptions = {}): Promise<Axle> {
  if (address !== undefined) return dial({ address, token }, folder);

  const place = join(home ?? (process.env.AXLE_HOME || join(homedir(), ".axle")), "run");
  let cause = "";
  for (const contact of await contactsIn(place)) {
    try {
      return await dial(contact, folder);
    } catch (error) {
      // A core that was killed leaves its file behind.
      cause = ` (${(error as Error).message})`;
    }
  }
  throw new Error(`No core in ${place} answers${cause}. Open Axle, or use startAxle().`);
}

async function dial({ address, token }: Contact, folder: string): Promise<Axle> {
  const socket =
    typeof address === "number" ? createConnection(address, "127.0.0.1") : createConnection(address);
  await once(socket, "connect");
  return connect(streamPort(socket, socket), folder, token, AbortSignal.timeout(GREETING_TIMEOUT_MS));
}

async function contactsIn(place: string): Promise<Contact[]> {
  const names = (await readdir(place).catch(() => [])).filter((name) => /^[0-9a-f]+\.json$/.test(name));
  const read = await Promise.allSettled(
    names.map(async (name) => {
      const path = join(place, name);
      const contact: Contact & { format: number } = JSON.parse(await readFile(path, "utf8"));
      return { ...contact, since: (await stat(path)).mtimeMs };
    }),
  );
  return read
    .flatMap((each) => (each.status === "fulfilled" && each.value.format === 1 ? each.value : []))
    .sort((a, b) => b.since - a.since);
}
