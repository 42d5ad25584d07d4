import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ToolError } from "../errors.ts";
import type { Environment } from "../shell/environment.ts";

const PROGRAMS = ["google-chrome", "google-chrome-stable", "chromium", "chromium-browser", "microsoft-edge"];
const MAC_APPS = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Google/Chrome/Application/chrome.exe",
  "Chromium/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

function installPlaces(): string[] {
  const { LOCALAPPDATA, ProgramFiles, "ProgramFiles(x86)": programFiles32 } = process.env;
  const windowsFolders = [LOCALAPPDATA, ProgramFiles, programFiles32].filter(
    (folder) => folder !== undefined,
  );
  return process.platform === "win32"
    ? WINDOWS_PROGRAMS.flatMap((program) => windowsFolders.map((folder) => join(folder, program)))
    : MAC_APPS.flatMap((app) =>
        ["/", homedir()].map((top) => join(top, `Applications/${app}.app/Contents/MacOS/${app}`)),
      );
}

export function findBrowser({ CHROME_PATH, PATH }: Environment): string {
  if (CHROME_PATH && !existsSync(CHROME_PATH))
    throw new ToolError(`CHROME_PATH is ${CHROME_PATH}, which does not exist.`);
  const found =
    CHROME_PATH ||
    PROGRAMS.map((name) => Bun.which(name, { PATH })).find(Boolean) ||
    installPlaces().find(existsSync);
  if (!found)
    throw new ToolError("No browser was found. The user can install Chrome or Chromium, or set CHROME_PATH.");
  return found;
}
