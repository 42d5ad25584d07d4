import { IGNORE_FILE_NAMES } from "./ignore-files.ts";

/** Folders whose files Axle, git or an editor will obey or run, without the user starting anything. */
export const PROTECTED_FOLDERS = [
  ".axle",
  ".continue",
  ".cline",
  ".clinerules",
  ".vscode",
  ".idea",
  ".husky",
  ".githooks",
];

const PROTECTED_NAMES = new Set([
  ".git",
  ...PROTECTED_FOLDERS,
  ...IGNORE_FILE_NAMES,
  ...[".mcp.json", ".gitconfig", ".bashrc", ".bash_profile", ".profile", ".zshrc", ".zshenv", ".zprofile"],
]);

export function isProtectedName(name: string): boolean {
  // Windows drops dots and spaces from the end of a name, and takes what follows a colon as a stream of it.
  return name.startsWith(".") && PROTECTED_NAMES.has(name.toLowerCase().replace(/[. ]*(:.*)?$/, ""));
}
