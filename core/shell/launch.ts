import { type Environment, NO_PAGER_OR_EDITOR, NO_TERMINAL } from "./environment.ts";
import { ExitMark } from "./exit-mark.ts";
import { type ProcessTree, spawnTree } from "./process-tree.ts";
import type { Shell } from "./shell.ts";

/** How long output may trail a process that left no exit mark. */
const LAST_OUTPUT_MS = 250;

export interface Launch {
  shell: Shell;
  argv: string[];
  cwd: string;
  env: Environment;
  /** Gives it a terminal to be typed into. Otherwise its input is empty and `/dev/tty` fails. */
  terminal: boolean;
}

export interface Launched {
  tree: Omit<ProcessTree, "child">;
  terminal?: Bun.Terminal;
  /** The exit code of the command itself, once all that it printed has been delivered. */
  exited: Promise<number>;
  /** Resolves when nothing is left that could print. */
  silent: Promise<void>;
}

export function launch(request: Launch, onOutput: (text: string) => void): Launched {
  const { cwd } = request;
  const mark = new ExitMark();
  const argv = request.shell.dialect === "posix" ? supervised(request, mark) : request.argv;
  const env = { ...request.env, ...NO_PAGER_OR_EDITOR, PWD: cwd };
  const exit = Promise.withResolvers<number>();

  function receiver(): (bytes: Uint8Array) => void {
    const decoder = new TextDecoder();
    return (bytes) => {
      const { text, exitCode } = mark.strip(decoder.decode(bytes, { stream: true }));
      if (text) onOutput(text);
      if (exitCode !== undefined) exit.resolve(exitCode);
    };
  }

  async function drain(stream: ReadableStream<Uint8Array>): Promise<void> {
    const receive = receiver();
    for await (const bytes of stream) receive(bytes);
  }

  let tree: ProcessTree<Pick<Bun.Subprocess, "exited" | "terminal">>;
  let silent: Promise<void>;
  if (request.terminal) {
    const receive = receiver();
    const closed = Promise.withResolvers<void>();
    tree = spawnTree(argv, {
      cwd,
      env: { ...env, TERM: "xterm-256color" },
      terminal: { cols: 120, rows: 30, data: (_, bytes) => receive(bytes), exit: () => closed.resolve() },
    });
    silent = closed.promise;
  } else {
    const piped = spawnTree(argv, { cwd, env: { ...env, ...NO_TERMINAL }, stderr: "pipe" });
    tree = piped;
    silent = Promise.allSettled([drain(piped.child.stdout), drain(piped.child.stderr)]).then(() => {});
  }

  const { terminal } = tree.child;
  void tree.child.exited.then((exitCode) => {
    const timer = setTimeout(() => exit.resolve(exitCode), LAST_OUTPUT_MS);
    void silent.then(() => exit.resolve(exitCode));
    void exit.promise.then(() => clearTimeout(timer));
  });
  void Promise.all([tree.gone, exit.promise]).then(() => terminal?.close());

  return { tree, terminal, exited: exit.promise, silent };
}

/** Runs the command under a shell that marks its end. The command stays an argument, and is never pasted in. */
function supervised({ shell, argv, terminal }: Launch, mark: ExitMark): string[] {
  const script = terminal
    ? // Ctrl-C is for the command. A hang-up would end `server &` along with this shell.
      `trap : INT; trap '' HUP; "$@"; ${mark.print}`
    : // The runtime's pipes are sockets, on which Linux cannot open /dev/stdout or /dev/stderr, so `cat`
      // lends a real one. It outlasts SIGTERM, or a command that prints as it cleans up would die of SIGPIPE.
      // It runs outside any sandbox, so it must not come from the workspace.
      `{ "$@"; ${mark.print}; } 2>&1 | { trap '' TERM; PATH=/usr/bin:/bin:$PATH; exec cat; }`;

  // dash would drop the functions that a bash user has exported.
  return [shell.name === "bash" ? shell.path : "/bin/sh", "-c", script, shell.name, ...argv];
}
