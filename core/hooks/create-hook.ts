import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { HookEvent } from "../../protocol/hook-events.ts";
import { errnoOf, messageOf, UserError } from "../errors.ts";
import { decideTrust, isTrusted } from "../permissions/trust.ts";
import { hookFile } from "./find-hooks.ts";

const ANSWER = '{"cancel": false, "contextModification": "", "errorMessage": ""}';

/** Writes a hook that does nothing yet, in the workspace `root` or else for all. Returns its path. */
export function createHook(home: string, event: HookEvent, root: string | undefined): string {
  const folder = root ? join(root, ".axle", "hooks") : join(home, "hooks");
  const path = hookFile(folder, event);
  const trusted = root !== undefined && isTrusted(home, root);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, template(event), { flag: "wx", mode: 0o755 });
  } catch (error) {
    if (errnoOf(error) === "EEXIST") throw new UserError("conflict", `${path} exists. Edit that one.`);
    throw new UserError("config", `Cannot create ${path}: ${messageOf(error)}`);
  }
  // The user's own click must not cost the workspace its trust.
  if (trusted) decideTrust(home, root, true);
  return path;
}

function template(event: HookEvent): string {
  const notes = [
    `# The ${event} event arrives as JSON on standard input. Print your answer last:`,
    "#   cancel               true stops what was about to happen",
    "#   errorMessage         says why",
    "#   contextModification  text for the model",
  ];
  const lines =
    process.platform === "win32"
      ? [
          ...notes,
          "$hookInput = [Console]::In.ReadToEnd() | ConvertFrom-Json",
          "",
          `Write-Output '${ANSWER}'`,
        ]
      : ["#!/bin/sh", ...notes, "input=$(cat)", "", `echo '${ANSWER}'`];
  return `${lines.join("\n")}\n`;
}
