import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConfigSource } from "../config/sources.ts";

/** A file, or for Continue a folder of files, in which another program keeps MCP servers. */
export interface Place {
  path: string;
  format: "common" | "continue" | "cline";
  inWorkspace?: true;
}

const CLINE_FILE = join("settings", "cline_mcp_settings.json");

/** The places that exist, the strongest first. This is all of MCP that loads when no server is configured. */
export function serverPlaces({
  workspaceRoot,
  continueHome,
}: Pick<ConfigSource, "workspaceRoot" | "continueHome">): Place[] {
  const places: Place[] = [
    { path: join(workspaceRoot, ".mcp.json"), format: "common", inWorkspace: true },
    { path: join(workspaceRoot, ".continue", "mcpServers"), format: "continue", inWorkspace: true },
  ];
  // A core that is not shown Continue's folder is meant to leave the user's other programs alone.
  if (continueHome) {
    places.push({ path: join(continueHome, "mcpServers"), format: "continue" });
    for (const folder of clineFolders()) places.push({ path: join(folder, CLINE_FILE), format: "cline" });
  }
  return places.filter(({ path }) => existsSync(path));
}

/** Cline has one folder for all its hosts now. Earlier versions used each editor's own storage. */
function clineFolders(): string[] {
  const { CLINE_DATA_DIR, CLINE_DIR, APPDATA, XDG_CONFIG_HOME } = process.env;
  const home = homedir();
  let settings = XDG_CONFIG_HOME || join(home, ".config");
  if (process.platform === "darwin") settings = join(home, "Library", "Application Support");
  if (process.platform === "win32") settings = APPDATA || join(home, "AppData", "Roaming");

  const editors = ["Code", "Code - Insiders", "VSCodium", "Cursor", "Windsurf"].map((name) =>
    join(settings, name),
  );
  return [
    CLINE_DATA_DIR || join(CLINE_DIR || join(home, ".cline"), "data"),
    ...[...editors, join(home, ".vscode-server", "data")].map((editor) =>
      join(editor, "User", "globalStorage", "saoudrizwan.claude-dev"),
    ),
  ];
}
