import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { type FileTree, tempFolder } from "../../scripts/testing/temp-folder.ts";
import { Commands, type RunOptions } from "./commands.ts";

const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

function setUp({ interactive = false, files = {} as FileTree } = {}) {
  const cwd = tempFolder(files);
  const logFolder = join(tempFolder(), "logs");
  const commands = new Commands({ cwd, logFolder, interactive: () => interactive });
  onTestFinished(() => commands.close());
  const turn = new AbortController();
  const run = (line: string, options: Partial<RunOptions> = {}) =>
    commands.run(line, { signal: turn.signal, ...options });
  return { cwd, logFolder, commands, turn, run };
}

function isAlive(pid: number): boolean {
  const state = Bun.spawnSync(["ps", "-o", "state=", "-p", String(pid)])
    .stdout.toString()
    .trim();
  return state !== "" && !state.startsWith("Z");
}

/** A plain child, one deaf to SIGTERM, one with no environment, and an orphan in a session of its own. */
const FAMILY = {
  "child.sh": "echo $$ >> pids; exec sleep 600",
  "family.sh": `
    sh child.sh &
    (trap '' TERM; exec sh child.sh) &
    (env -i /bin/sh child.sh &)
    (perl -MPOSIX -e 'setsid; exec "sh", "child.sh"' >/dev/null 2>&1 &)`,
};

function familyIn(cwd: string): Promise<number[]> {
  return eventually(() => {
    const pids = readFileSync(join(cwd, "pids"), "utf8").trim().split("\n").map(Number);
    expect(pids.filter(isAlive)).toHaveLength(4);
    return pids;
  });
}

describe.skipIf(process.platform === "win32")("commands", () => {
  describe.each([false, true])("with a terminal: %s", (interactive) => {
    test("output and errors come in order, with the exit code", async () => {
      const { run, cwd } = setUp({ interactive });
      const report = await run("pwd; echo b >&2; echo c >/dev/stdout; echo d >/dev/stderr; printf e; exit 3");
      expect(report).toMatchObject({ output: `${cwd}\nb\nc\nd\ne`, exitCode: 3 });
    });

    test("a child that holds the pipe delays nothing, can be read, and ends with the task", async () => {
      const { run, cwd, commands, turn } = setUp({ interactive, files: FAMILY });
      const report = await run("sh family.sh; (until [ -e go ]; do sleep 0.05; done; echo late) & echo up");
      expect(report).toMatchObject({ output: "up\n", exitCode: 0 });
      const pids = await familyIn(cwd);

      await run("touch go");
      await eventually(async () => expect((await commands.read(1, turn.signal)).output).toBe("late\n"));
      await commands.close();
      expect(pids.filter(isAlive)).toEqual([]);
    });

    test("a cancel lets no shell go on to its next command", async () => {
      const nest = "if [ $1 = 0 ]; then : > up; sleep 600; else sh nest.sh $(($1 - 1)); fi; : > went-on";
      const { run, cwd, turn, commands } = setUp({ interactive, files: { "nest.sh": nest } });
      const running = run("sh nest.sh 60").catch(() => {});
      await eventually(() => expect(readdirSync(cwd)).toContain("up"));
      turn.abort(new Error("cancelled"));
      await Promise.all([running, commands.close()]);
      expect(readdirSync(cwd)).not.toContain("went-on");
    });

    test("a cancel ends the whole tree, and no other", async () => {
      const { run, cwd, turn, commands } = setUp({ interactive, files: FAMILY });
      const other = await run("sleep 600", { background: true, signal: new AbortController().signal });
      const running = run("sh family.sh; sleep 600");
      const pids = await familyIn(cwd);
      turn.abort(new Error("cancelled"));
      await expect(running).rejects.toThrow("cancelled");
      expect(pids.filter(isAlive)).toEqual([]);
      expect(commands.running()).toEqual([{ id: other.id, command: "sleep 600" }]);
    });

    test("git opens neither the user's pager nor their editor", async () => {
      const { run } = setUp({ interactive });
      const report = await run(`git init -q . && git config user.name a && git config user.email a@example.com
        git config core.pager 'sleep 600'; git config core.editor 'sleep 600; :'
        git commit -q --allow-empty -m first && git -p log --format=%s && git commit --allow-empty`);
      expect(report.output).toMatch(/^first\n.*empty commit message/s);
    });
  });

  test.each(["cat", "read line", "cat /dev/tty", "echo text | less", "vi file"])(
    "`%s` does not wait for input",
    async (line) => {
      const report = await setUp().run(line, { timeoutSeconds: 30 });
      expect(report.stopReason).not.toBe("timeout");
      expect(report.exitCode).toBeDefined();
    },
  );

  test.each(["SIGTERM", "SIGKILL", "exit"] as const)("the tree ends with the core: %s", async (how) => {
    const cwd = tempFolder(FAMILY);
    const script = `
      import { Commands } from ${JSON.stringify(join(import.meta.dirname, "commands.ts"))};
      const commands = new Commands({ cwd: ".", logFolder: "logs" });
      await commands.run("sh family.sh", { signal: new AbortController().signal });
      await Bun.stdin.text();
      process.exit(0);`;
    const core = Bun.spawn([process.execPath, "-e", script], { cwd, stdin: "pipe" });
    const pids = await familyIn(cwd);
    if (how === "exit") core.stdin.end();
    else core.kill(how);
    await eventually(() => expect(pids.filter(isAlive)).toEqual([]));
  });

  test("the time limit ends a command", async () => {
    expect(await setUp().run("sleep 600", { timeoutSeconds: 0.1 })).toMatchObject({ stopReason: "timeout" });
  });

  test("a stopped command may clean up first", async () => {
    const { run, commands, cwd } = setUp();
    const running = run("trap 'echo bye; touch clean; exit' TERM; sleep 600 & touch ready; wait");
    await eventually(() => expect(existsSync(join(cwd, "ready"))).toBe(true));
    await commands.stop(1);
    expect(await running).toMatchObject({ stopReason: "stopped", output: "bye\n" });
    expect(existsSync(join(cwd, "clean"))).toBe(true);
  });

  test("a command that kills its own group still returns", async () => {
    expect(await setUp().run("echo a; kill 0")).toMatchObject({ exitCode: 143 });
  });

  test("50 MB gives a clean head and tail, bounded live output and a private log", async () => {
    const { run, logFolder } = setUp();
    let live = "";
    const line = `echo first; yes "$(printf '\\033[31m%099d\\033[0m' 7)" | head -n 500000; echo last`;
    const { output } = await run(line, { progress: (text) => (live += text) });

    const log = join(logFolder, readdirSync(logFolder)[0]);
    expect(output.length).toBeLessThan(16_000);
    expect(output).toMatch(/^first\n(0{98}7\n)+\[\d+ characters left out; .*\]\n(0{98}7\n)+last\n$/);
    expect(output).toContain(log);
    expect(statSync(log).size).toBe(50_000_011);
    expect(statSync(log).mode & 0o777).toBe(0o600);
    expect(live.length).toBeLessThan(220_000);
    expect(live).not.toContain("\x1b");
  });

  test("a character split between writes arrives whole, and short output leaves no log", async () => {
    const { run, logFolder } = setUp();
    expect((await run("printf '\\342\\202'; sleep 0.1; printf '\\254'")).output).toBe("€");
    expect(existsSync(logFolder)).toBe(false);
  });

  test("a background command gives only new output, and its end is told once", async () => {
    const { run, commands, turn } = setUp();
    const command = "until [ -e go ]; do sleep 0.05; done; echo two; exit 4";
    const { id, exitCode } = await run(command, { background: true });
    expect(exitCode).toBeUndefined();
    expect(commands.takeEnded()).toEqual([]);

    await run("touch go");
    await commands.exited(id);
    expect(commands.takeEnded()).toEqual([{ id, command, exitCode: 4 }]);
    expect(commands.takeEnded()).toEqual([]);
    expect(await commands.read(id, turn.signal, 30)).toMatchObject({ output: "two\n", exitCode: 4 });
    expect((await commands.read(id, turn.signal)).output).toBe("");
  });

  test("a detached command outlives its call and its turn", async () => {
    const { run, commands, turn, cwd } = setUp();
    const line = "printf 'ready? '; until [ -e go ]; do sleep 0.05; done";
    const report = await run(line, { progress: () => commands.detach(1) });
    expect(report).toMatchObject({ output: "ready? ", exitCode: undefined });
    turn.abort();
    await Bun.write(join(cwd, "go"), "");
    expect(await commands.exited(1)).toBe(0);
  });

  test("the user can watch, resize, type into and interrupt a terminal", async () => {
    const { run, commands } = setUp({ interactive: true });
    let screen = "";
    const running = run("printf '\\033[1mName: '; read name </dev/tty; echo hi $name; stty size; cat", {
      onStart: (id) => commands.watch(id, (data) => (screen += data)),
    });
    await eventually(() => expect(screen).toBe("\x1b[1mName: "));
    commands.resize(1, 90, 20);
    commands.write(1, "you\r");
    await eventually(() => expect(screen).toContain("hi you\r\n20 90\r\n"));
    commands.write(1, "\x03");
    expect((await running).exitCode).toBe(130);

    let replay = "";
    commands.watch(1, (data) => (replay += data));
    expect(replay).toBe(screen);
  });

  test("the token and the runtime's variables reach no command", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ["AXLE_TOKEN", "BUN_BE_BUN", "BUN_INSTALL"]) vi.stubEnv(name, "value");
    expect((await setUp().run('echo "$AXLE_TOKEN,$BUN_BE_BUN,$BUN_INSTALL"')).output).toBe(",,value\n");
  });

  test("a wrapper goes around the shell", async () => {
    const report = await setUp().run("echo $INSIDE", { wrap: (argv) => ["env", "INSIDE=yes", ...argv] });
    expect(report.output).toBe("yes\n");
  });

  test("bad input is refused with its cause", async () => {
    const { run, commands, turn } = setUp();
    await expect(run("echo \0")).rejects.toThrow("NUL");
    await expect(run(`echo ${"x".repeat(3_000_000)}`)).rejects.toThrow("too long");
    await expect(commands.read(9, turn.signal)).rejects.toThrow("no command 9");
    await run('rmdir "$PWD"');
    await expect(run("true")).rejects.toThrow("no longer exists");
  });
});
