import { dirname } from "node:path";
import { realPath } from "../permissions/real-path.ts";
import { quickStat } from "../workspace/quick-stat.ts";
import { spawnRipgrep } from "../workspace/ripgrep-program.ts";
import { isWithin, type Workspace } from "../workspace/workspace.ts";

/**
 * Whether a file holds one of a rule's patterns. The pattern comes from a repository that nobody need have trusted,
 * and one run in this process could hold it for hours, so ripgrep runs it. Throws if that fails or is stopped.
 */
export async function holdsPattern(
  file: string,
  patterns: string[],
  { roots, screen }: Workspace,
  signal: AbortSignal,
): Promise<boolean> {
  // That a rule joined would tell the model something of the file's text.
  const real = realPath(file);
  const isOpen = roots.some((root) => isWithin(realPath(root), real)) && !screen?.withholds(real);
  if (!isOpen || !quickStat(real)?.isFile()) return false;

  signal.throwIfAborted();
  const flags = ["--quiet", "--multiline", "--crlf", "--engine=auto", "--no-mmap"];
  const search = [...flags, ...patterns.map((pattern) => `--regexp=${pattern}`), "--", real];
  await using child = await spawnRipgrep(search, dirname(real), signal);
  const status = await child.exited;
  if (status > 1) throw new Error("The search failed.");
  return status === 0;
}
