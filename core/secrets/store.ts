import { z } from "zod";
import { readSettingsFile } from "../config/read-settings-file.ts";
import { ledgerPath } from "../config/sources.ts";
import { messageOf, UserError } from "../errors.ts";
import { refuseNewer } from "../store/records.ts";
import { keychain } from "./keychain.ts";
import type { SecretHost } from "./secret-host.ts";

const MAX_SECRET_LENGTH = 16_384;

export interface SecretPlaces {
  home: string;
  secretHost?: SecretHost;
}

const Entry = z.discriminatedUnion("place", [
  z.object({ place: z.literal("keychain"), savedAt: z.number() }),
  z.object({ place: z.literal("host"), host: z.string(), savedAt: z.number() }),
  z.object({ place: z.literal("file"), value: z.string() }),
]);
type Entry = z.infer<typeof Entry>;

/** Says where each key is, so that no keychain is asked in vain and a key in another editor can be named. */
const Ledger = z.object({ version: z.literal(1), secrets: z.record(z.string(), Entry) });

export function listSecrets(home: string): { name: string; place: string }[] {
  return [...readLedger(home)].map(([name, entry]) => ({ name, place: placeOf(entry, home) }));
}

/** The values of those names that are saved, and for one that cannot be read from here, why. */
export async function readSecrets(places: SecretPlaces, names: string[]) {
  const values: Record<string, string> = {};
  const faults = new Map<string, string>();
  for (const [name, entry] of readLedger(places.home)) {
    if (!names.includes(name)) continue;
    try {
      const value = await fetchValue(places, name, entry);
      if (!value) throw new Error("it is no longer there");
      values[name] = value;
    } catch (error) {
      const where = `${name} was saved in ${placeOf(entry, places.home)}, but ${messageOf(error)}`;
      faults.set(name, `${where}. Enter it again in Settings, or with "axle auth set ${name}".`);
    }
  }
  return { values, faults };
}

/** Saves a key and says where. The keychain comes first, because every host can read it. */
export async function saveSecret(places: SecretPlaces, name: string, given: string): Promise<string> {
  const { home, secretHost } = places;
  checkSecretName(name);
  const value = checkSecret(given);
  const earlier = readLedger(home).get(name);

  // It makes the ledger change with a new key, which is how running cores learn of it.
  const savedAt = Date.now();
  let entry: Entry = { place: "file", value };
  if (await succeeds(keychain(home).set(name, value))) entry = { place: "keychain", savedAt };
  // A key in the file was put there for a terminal too, which cannot read an editor's storage.
  else if (secretHost && earlier?.place !== "file" && (await succeeds(secretHost.set(name, value)))) {
    entry = { place: "host", host: secretHost.name, savedAt };
  }

  await changeLedger(home, (entries) => entries.set(name, entry));
  if (earlier && earlier.place !== entry.place) await succeeds(forget(places, name, earlier));
  return placeOf(entry, home);
}

/** False if no key has that name. */
export async function removeSecret(places: SecretPlaces, name: string): Promise<boolean> {
  const entry = readLedger(places.home).get(name);
  if (!entry) return false;
  await forget(places, name, entry).catch((error) => {
    throw new UserError("config", `${name} stays in ${placeOf(entry, places.home)}: ${messageOf(error)}.`);
  });
  await changeLedger(places.home, (entries) => entries.delete(name));
  return true;
}

export function checkSecretName(name: string): void {
  // A key pasted where its name belongs must not come back in the message.
  if (/^[A-Za-z][\w.-]{0,79}$/.test(name) && !/^sk-/.test(name)) return;
  throw new UserError("usage", "A key's name has letters, digits and underscores, such as OPENAI_API_KEY.");
}

export function checkSecret(given: string): string {
  const value = given.trim();
  if (value === "") throw new UserError("usage", "The key is empty. Nothing was saved.");
  if (value.length > MAX_SECRET_LENGTH || /[\p{Cc}\p{Cf}\ufffd]/u.test(value)) {
    throw new UserError(
      "usage",
      "A key is one line of at most 16,384 visible characters. Nothing was saved.",
    );
  }
  return value;
}

async function fetchValue({ home, secretHost }: SecretPlaces, name: string, entry: Entry) {
  if (entry.place === "file") return entry.value;
  if (entry.place === "keychain") return keychain(home).get(name);
  if (secretHost?.name !== entry.host) throw new Error("only that editor can read it");
  return secretHost.get(name);
}

async function forget({ home, secretHost }: SecretPlaces, name: string, entry: Entry): Promise<void> {
  if (entry.place === "keychain") await keychain(home).set(name);
  if (entry.place === "host" && secretHost?.name === entry.host) await secretHost.set(name);
}

function placeOf(entry: Entry, home: string): string {
  if (entry.place === "file") return `the private file ${ledgerPath(home)}`;
  return entry.place === "keychain" ? "the system keychain" : `the secret storage of ${entry.host}`;
}

function succeeds(attempt: Promise<unknown>): Promise<boolean> {
  return attempt.then(
    () => true,
    () => false,
  );
}

function readLedger(home: string): Map<string, Entry> {
  const path = ledgerPath(home);
  const text = readSettingsFile(path);
  if (!text?.trim()) return new Map();
  try {
    const stored = JSON.parse(text);
    refuseNewer(path, stored.version, 1);
    return new Map(Object.entries(Ledger.parse(stored).secrets));
  } catch (error) {
    if (error instanceof UserError) throw error;
    // The parser's message would quote a key.
    throw new UserError("config", `${path} is damaged. Move the file away and save your keys again.`);
  }
}

async function changeLedger(home: string, change: (entries: Map<string, Entry>) => void): Promise<void> {
  const { rewritePrivately } = await import("./private-file.ts");
  await rewritePrivately(ledgerPath(home), { alwaysPrivate: true }, async () => {
    const entries = readLedger(home);
    change(entries);
    return Buffer.from(`${JSON.stringify({ version: 1, secrets: Object.fromEntries(entries) }, null, 2)}\n`);
  });
}
