import type { Spawn, Subprocess } from "bun";
import { WATCHDOG } from "./watchdog.ts";

const GROUP_POLL_MS = 1000;

export interface ProcessTree<Child = Subprocess> {
  child: Child;
  /** Resolves when the child and all that it started are gone, or released. */
  gone: Promise<void>;
  /** Asks every process to end, kills those left after a second, and waits for that. */
  end(): Promise<void>;
  /** Lets whatever is still running outlive the core. */
  release(): void;
}

/**
 * `Bun.spawn` for a program that must not outlive the core, and nor must anything that it starts.
 * Callers need no exit or signal handler. The child gets no controlling terminal but its own.
 */
export function spawnTree<
  const In extends Spawn.Writable = "ignore",
  const Out extends Spawn.Readable = "pipe",
  const Err extends Spawn.Readable = "inherit",
>(argv: string[], options: Spawn.SpawnOptions<In, Out, Err>): ProcessTree<Subprocess<In, Out, Err>> {
  if (process.platform === "win32") {
    const child = Bun.spawn(argv, { ...options, windowsHide: true });
    return { child, ...guardOnWindows(child) };
  }

  // The mark is a name and not a value, so a tree inside another carries both.
  const mark = `AXLE_TREE_${crypto.randomUUID().replaceAll("-", "")}`;
  const env = { ...(options.env ?? process.env), [mark]: "1" };
  const child = Bun.spawn(argv, { ...options, env, detached: true });
  try {
    return { child, ...guardWithWatchdog(child, mark) };
  } catch (error) {
    child.kill("SIGKILL");
    throw error;
  }
}

type Guard = Omit<ProcessTree, "child">;
type Leader = Pick<Subprocess, "pid" | "exited">;

function guardWithWatchdog(leader: Leader, mark: string): Guard {
  const watchdog = Bun.spawn(["/bin/sh", "-c", WATCHDOG, "axle-watchdog", mark, String(leader.pid)], {
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}`, LC_ALL: "C" },
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  watchdog.unref();

  let listening = true;
  const gone = watchdog.exited.then(() => {
    listening = false;
  });

  async function tell(orders: string): Promise<void> {
    if (!listening) return;
    try {
      watchdog.stdin.write(orders);
      await watchdog.stdin.flush();
    } catch {
      // It has just left, so there is nothing to guard.
    }
  }

  // The system may give the leader's id to a stranger as soon as its group is empty.
  function followGroup(): void {
    if (!listening) return;
    if (groupExists(leader.pid)) setTimeout(followGroup, GROUP_POLL_MS).unref();
    else void tell("forget\ncheck\n");
  }
  void leader.exited.then(followGroup);

  return {
    gone,
    release: () => void tell("release\n"),
    async end() {
      if (listening) {
        listening = false;
        watchdog.ref();
        await Promise.resolve(watchdog.stdin.end()).catch(() => {});
      }
      await gone;
    },
  };
}

function groupExists(id: number): boolean {
  try {
    return process.kill(-id, 0);
  } catch {
    return false;
  }
}

/** Windows links a process only to its parent, so the tree can be found only while the leader lives. */
function guardOnWindows(leader: Leader): Guard {
  const taskkill = `${process.env.SystemRoot ?? "C:\\Windows"}\\System32\\taskkill.exe`;
  const argv = [taskkill, "/pid", String(leader.pid), "/t", "/f"];
  const quiet = { stdout: "ignore", stderr: "ignore", windowsHide: true } as const;

  let guarded = true;
  const endAtExit = () => void Bun.spawnSync(argv, quiet);
  function release(): void {
    guarded = false;
    process.off("exit", endAtExit);
  }
  process.on("exit", endAtExit);

  return {
    gone: leader.exited.then(release),
    release,
    async end() {
      if (guarded) await Bun.spawn(argv, quiet).exited;
    },
  };
}
