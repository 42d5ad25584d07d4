import { z } from "zod";
import type { WorkspaceTrust } from "../../protocol/methods/permissions.ts";
import { encodingOf } from "../config/read-settings-file.ts";
import { readRecord, writeRecord } from "../store/records.ts";
import { sha256 } from "../store/sha256.ts";
import { type Want, wantsOf } from "./wants.ts";
import { recordPath } from "./workspace-records.ts";

interface Decision {
  trusted: boolean;
  /** The hash of each file as the user saw it, by its path. */
  files: Record<string, string>;
  /** The same for what is not shown in full; see `pins.ts`. Early releases did not record it. */
  pins?: Record<string, string>;
}

export function trustPath(home: string, root: string): string {
  return recordPath(home, root, "trust.json");
}

/** Whether Axle may act on the workspace's own settings and code as they are now. True if it has none. */
export function isTrusted(home: string, root: string): boolean {
  const wants = wantsOf(home, root);
  if (wants.length === 0) return true;
  const decision = readDecision(home, root);
  return decision?.trusted === true && wants.every((want) => covers(decision, want));
}

/** Like `isTrusted`, but the user must have said so, even of a workspace that wants nothing. */
export function hasTrust(home: string, root: string): boolean {
  return readDecision(home, root)?.trusted === true && isTrusted(home, root);
}

/** What a workspace wants, and what the user has said to that. */
export function trustOf(home: string, root: string): WorkspaceTrust {
  const wants = wantsOf(home, root);
  const decision = wants.length > 0 ? readDecision(home, root) : undefined;
  const shown = wants.map((want) => ({
    path: want.path,
    purpose: want.purpose,
    text: textOf(want.content),
    changed: decision !== undefined && !covers(decision, want),
  }));

  let status: WorkspaceTrust["status"] = decision?.trusted ? "trusted" : "declined";
  if (!decision || shown.some(({ changed }) => changed)) status = wants.length > 0 ? "undecided" : "unneeded";
  return { root, status, fingerprint: fingerprintOf(wants), wants: shown };
}

/** Records the user's answer for the files as they are now. Without `pins`, the earlier ones stay. */
export function decideTrust(home: string, root: string, trusted: boolean, pins?: Decision["pins"]): void {
  saveDecision(home, root, {
    trusted,
    files: hashesOf(wantsOf(home, root)),
    pins: pins ?? readDecision(home, root)?.pins,
  });
}

export function readDecision(home: string, root: string): Decision | undefined {
  const hashes = z.record(z.string(), z.string());
  const schema = z.object({ trusted: z.boolean(), files: hashes, pins: hashes.optional() });
  return readRecord(trustPath(home, root), schema);
}

export function saveDecision(home: string, root: string, decision: Decision): void {
  writeRecord(trustPath(home, root), { root, ...decision });
}

function covers({ files }: Decision, { path, content }: Want): boolean {
  return files[path] === sha256(content);
}

function hashesOf(wants: Want[]): Record<string, string> {
  return Object.fromEntries(wants.map(({ path, content }) => [path, sha256(content)]));
}

function fingerprintOf(wants: Want[]): string {
  return sha256(JSON.stringify(hashesOf(wants)));
}

/** Nothing may hide from the reader: a carriage return or a change of direction could cover a line. */
export function textOf(content: Buffer): string {
  return new TextDecoder(encodingOf(content))
    .decode(content)
    .replace(/\r\n?/g, "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, "\ufffd");
}
