import { childEnvironment } from "../../shell/environment.ts";

const TIME_LIMIT_MS = 5000;
const MAX_BYTES = 64 * 1024 * 1024;

export interface GitAnswer {
  ok: boolean;
  output: string;
  /** The same, for output that holds the text of files in any encoding. */
  bytes: Buffer;
}

/** Undefined when git took too long or said too much. A missing git is a failure with no output. */
export async function askGit(
  folder: string,
  args: string[],
  signal: AbortSignal,
): Promise<GitAnswer | undefined> {
  const env = { ...(await childEnvironment()), GIT_OPTIONAL_LOCKS: "0", GIT_NO_LAZY_FETCH: "1" };
  const git = Bun.which("git", { PATH: (env as Record<string, string>).PATH });
  if (!git) return { ok: false, output: "", bytes: Buffer.alloc(0) };

  const child = Bun.spawn([git, "--no-pager", ...args], {
    cwd: folder,
    env,
    stderr: "ignore",
    signal,
    timeout: TIME_LIMIT_MS,
    maxBuffer: MAX_BYTES,
    windowsHide: true,
  });
  const [printed, code] = await Promise.all([new Response(child.stdout).arrayBuffer(), child.exited]);
  const bytes = Buffer.from(printed);
  signal.throwIfAborted();
  return child.signalCode ? undefined : { ok: code === 0, output: bytes.toString(), bytes };
}
