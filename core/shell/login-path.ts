import { homedir, userInfo } from "node:os";
import { basename } from "node:path";
import { spawnTree } from "./process-tree.ts";

const TIME_LIMIT_MS = 5000;
const SYSTEM_FOLDERS = ["/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin"];

// Start-up files print what they like. This line means the same in sh, fish, csh and nushell.
const PRINT_PATH = "echo AXLE_PATH_START; printenv PATH; echo AXLE_PATH_END";
const PRINTED_PATH = /AXLE_PATH_START[^\n]*\n([^\n]*)\n[^\n]*AXLE_PATH_END/;

/** The `PATH` that the user has in a terminal, or nothing if their shell fails or takes too long. */
export async function readLoginPath(
  env: Record<string, string>,
  timeLimitMs = TIME_LIMIT_MS,
): Promise<string | undefined> {
  if (process.platform === "win32") return undefined;

  try {
    const shell = env.SHELL || userInfo().shell || "/bin/sh";
    // Version managers mostly hook into the interactive start-up file. csh takes -l only on its own.
    const flags = basename(shell).endsWith("csh") ? ["-i", "-c"] : ["-i", "-l", "-c"];
    const tree = spawnTree([shell, ...flags, PRINT_PATH], {
      cwd: env.HOME ?? homedir(),
      env: { ...env, AXLE_READING_PATH: "1" },
      stderr: "ignore",
    });

    const late = Promise.withResolvers<undefined>();
    const timer = setTimeout(() => late.resolve(undefined), timeLimitMs);
    const path = await Promise.race([findPath(tree.child.stdout), late.promise]);
    clearTimeout(timer);

    // An ssh-agent that the profile started is the user's own, and other terminals may come to use it.
    if (path) tree.release();
    else void tree.end();
    return path;
  } catch {
    return undefined;
  }
}

async function findPath(output: ReadableStream<Uint8Array>): Promise<string | undefined> {
  const decoder = new TextDecoder();
  let seen = "";
  for await (const chunk of output) {
    seen = seen.slice(-65_536) + decoder.decode(chunk, { stream: true });
    const match = PRINTED_PATH.exec(seen);
    if (match) return match[1];
  }
  return undefined;
}

/**
 * Adds the login shell's folders and keeps the inherited order, so an active virtualenv still wins.
 * A folder that the user put before the system's, as nvm and Homebrew do, stays before them.
 */
export function mergePaths(inherited: string, login: string): string {
  const [ownFront, ownBack] = splitAtSystem(inherited);
  const [loginFront, loginBack] = splitAtSystem(login);
  const added = loginFront.filter((folder) => !ownBack.includes(folder));
  return [...new Set([...ownFront, ...added, ...ownBack, ...loginBack])].join(":");
}

function splitAtSystem(path: string): [string[], string[]] {
  const folders = path.split(":").filter(Boolean);
  const first = folders.findIndex((folder) => SYSTEM_FOLDERS.includes(folder));
  return first < 0 ? [folders, []] : [folders.slice(0, first), folders.slice(first)];
}
