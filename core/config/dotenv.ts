import { isFolder } from "../workspace/workspace.ts";
import { readSettingsFile } from "./read-settings-file.ts";

/** From the workspace's root, the strongest first. */
export const workspaceDotenvs = [".continue/.env", ".env"];

export async function readDotenv(path: string): Promise<Record<string, string>> {
  // In a Python project, `.env` may well be a folder.
  const text = isFolder(path) ? undefined : readSettingsFile(path);
  return text === undefined
    ? {}
    : ({ ...(await import("node:util")).parseEnv(text) } as Record<string, string>);
}
