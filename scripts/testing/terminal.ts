import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished, vi } from "vitest";
import { executablePath } from "../paths.ts";
import type { Setting } from "./axle.ts";
import { tempFolder } from "./temp-folder.ts";

export interface Terminal {
  /** With `styled`, the escape codes of colours and attributes are in it. */
  screen(styled?: boolean): Promise<string>;
  /** Waits until the screen shows this, and gives the screen. */
  see(text: string | RegExp): Promise<string>;
  /** Waits until the screen no longer shows this. */
  lose(text: string): Promise<void>;
  type(text: string): Promise<void>;
  /** Keys by tmux's names, such as Enter, C-c or BTab. */
  press(...keys: string[]): Promise<void>;
  /** Types a line, and presses Enter. */
  send(text: string): Promise<void>;
  paste(text: string): Promise<void>;
  resize(columns: number, rows: number): Promise<void>;
  /** The value of a tmux format, such as `#{alternate_on}`. */
  state(format: string): Promise<string>;
  /** Axle's process id. */
  pid(): number;
}

const WAITING = { timeout: 30_000, interval: 25 };

/** Prints the exit code, and whether the line settings are as before, and then keeps the screen. */
const WRAPPER = `before=$(stty -g)
sh -c 'echo $$ > "$0"; exec "$@"' "$@"
code=$?
[ "$before" = "$(stty -g)" ] && echo "exit $code, settings restored"
read -r line`;

/** Runs the built executable in tmux, a real terminal emulator, on a socket of its own. */
export async function openTerminal(
  { env, workspace }: Pick<Setting, "env" | "workspace">,
  args: string[] = [],
  extraEnv: NodeJS.ProcessEnv = {},
): Promise<Terminal> {
  if (!Bun.which("tmux")) throw new Error('The terminal tests need the system package "tmux".');
  const folder = tempFolder({ "tmux.conf": "set -g status off\nset -g escape-time 0\n" });
  const options = { cwd: workspace, env: { ...env, LANG: "C.UTF-8", ...extraEnv } };
  const server = ["-u", "-S", join(folder, "socket"), "-f", join(folder, "tmux.conf")];
  const tmux = async (...words: string[]): Promise<string> =>
    (await promisify(execFile)("tmux", [...server, ...words], options)).stdout;
  const run = async (...words: string[]): Promise<void> => void (await tmux(...words));

  const pidFile = join(folder, "pid");
  await tmux(
    "new",
    "-d",
    "-x",
    "80",
    "-y",
    "24",
    "sh",
    "-c",
    WRAPPER,
    "sh",
    pidFile,
    executablePath,
    ...args,
  );
  onTestFinished(() => run("kill-server").catch(() => {}));

  const screen = (styled = false) => tmux("capture-pane", styled ? "-pe" : "-p");
  const until = (what: string, holds: (shown: string) => boolean) =>
    vi.waitFor(async () => {
      const shown = await screen();
      if (!holds(shown)) throw new Error(`Waited for ${what} on this screen:\n${shown}`);
      return shown;
    }, WAITING);

  return {
    screen,
    see: (text) =>
      until(`${text}`, (shown) => (typeof text === "string" ? shown.includes(text) : text.test(shown))),
    lose: async (text) => void (await until(`no ${text}`, (shown) => !shown.includes(text))),
    type: (text) => run("send-keys", "-l", "--", text),
    press: (...keys) => run("send-keys", ...keys),
    send: (text) => run("send-keys", "-l", "--", `${text}\r`),
    async paste(text) {
      writeFileSync(join(folder, "paste"), text);
      await tmux("load-buffer", join(folder, "paste"), ";", "paste-buffer", "-p");
    },
    resize: (columns, rows) => run("resize-window", "-x", `${columns}`, "-y", `${rows}`),
    state: async (format) => (await tmux("display", "-p", format)).trim(),
    pid: () => Number(readFileSync(pidFile, "utf8")),
  };
}
