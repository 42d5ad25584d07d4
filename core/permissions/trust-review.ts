import { dirname, join } from "node:path";
import type { WorkspaceTrust } from "../../protocol/methods/permissions.ts";
import { workspaceDotenvs } from "../config/dotenv.ts";
import { UserError } from "../errors.ts";
import { sha256 } from "../store/sha256.ts";
import { isWithin } from "../workspace/workspace.ts";
import { type Pin, packagePaths, packagePin, pinsOf, variableHashes } from "./pins.ts";
import { realPath } from "./real-path.ts";
import { decideTrust, readDecision, saveDecision, textOf, trustOf } from "./trust.ts";

type Hashes = Pin["hashes"];

/** All that the user is asked about: the workspace's own files, and what is pinned with them. */
export async function reviewTrust(home: string, root: string): Promise<WorkspaceTrust> {
  return reviewOf(home, root, await pinsOf(home, root));
}

/** Records the user's answer. A yes counts only if all is still as they were shown it. */
export async function answerTrust(
  home: string,
  root: string,
  trusted: boolean,
  fingerprint: string,
): Promise<WorkspaceTrust> {
  const pins = await pinsOf(home, root);
  if (trusted && fingerprint !== reviewOf(home, root, pins).fingerprint) {
    throw new UserError("conflict", `What ${root} wants has changed since it was shown. Review it again.`);
  }
  decideTrust(home, root, trusted, hashesOf(pins));
  return reviewOf(home, root, pins);
}

/** Tells whether a variable in one of a trusted workspace's `.env` files is as the user trusted it. */
export async function variableCheck(home: string, root: string) {
  const agreed = await agreedPins(home, root);
  return (path: string, name: string, value: string): boolean =>
    holds(agreed, variableHashes(realPath(root), path, name, value));
}

/** The first of the packages within a plugin's reach that is not as the user trusted it. */
export async function changedPackages(
  home: string,
  root: string,
  plugin: string,
): Promise<string | undefined> {
  const agreed = await agreedPins(home, root);
  for (const path of packagePaths(home, root)) {
    const full = join(root, path);
    const isInReach = isWithin(plugin, full) || isWithin(dirname(full), plugin);
    if (isInReach && !holds(agreed, (await packagePin(root, path)).hashes)) return path;
  }
  return undefined;
}

function reviewOf(home: string, root: string, pins: Pin[]): WorkspaceTrust {
  const trust = trustOf(home, root);
  const agreed = pins.length > 0 ? readDecision(home, root)?.pins : undefined;
  const shown = pins.map(({ path, purpose, text, hashes }) => ({
    path,
    purpose,
    text: textOf(Buffer.from(text)),
    changed: agreed !== undefined && !holds(agreed, hashes),
  }));

  // Most projects have a `.env` that Axle never needs, so it alone raises no question.
  const asksAgain = shown.some(({ path, changed }) => changed && !workspaceDotenvs.includes(path));
  return {
    root,
    status: trust.status === "trusted" && asksAgain ? "undecided" : trust.status,
    fingerprint: sha256(JSON.stringify([trust.fingerprint, hashesOf(pins)])),
    wants: [...trust.wants, ...shown],
  };
}

/** A yes from a release that pinned nothing covers what is there when it is first needed. */
async function agreedPins(home: string, root: string): Promise<Hashes> {
  const known = readDecision(home, root)?.pins;
  if (known) return known;

  const pins = hashesOf(await pinsOf(home, root));
  const decision = readDecision(home, root);
  if (decision && !decision.pins) saveDecision(home, root, { ...decision, pins });
  return decision?.pins ?? pins;
}

function hashesOf(pins: Pin[]): Hashes {
  return Object.fromEntries(pins.flatMap(({ hashes }) => Object.entries(hashes)));
}

function holds(agreed: Hashes, hashes: Hashes): boolean {
  return Object.entries(hashes).every(([key, hash]) => agreed[key] === hash);
}
