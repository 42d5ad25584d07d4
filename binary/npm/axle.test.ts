import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { startAxle } from "../../protocol/sdk/index.ts";
import { shellEnvironment } from "../../scripts/package/npm.ts";
import { executablePath } from "../../scripts/paths.ts";
import { jsonEvents, setUp } from "../../scripts/testing/axle.ts";
import { codeServerProgram } from "../../scripts/testing/code-server-install.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

const system = `${process.platform}-${process.arch}`;
const platformPackage = `axle-agent-${system}`;
const PATH = shellEnvironment().PATH;

/** The launcher as npm lays it out. `program` is a shell script in place of the executable. */
function install({ program = "", version = "1.0.0", offered = [platformPackage], hasPlatform = true } = {}) {
  const optionalDependencies = Object.fromEntries(offered.map((name) => [name, "1.0.0"]));
  const executable = `node_modules/${platformPackage}/bin/axle`;
  const folder = tempFolder({
    "node_modules/axle-agent/package.json": JSON.stringify({
      name: "axle-agent",
      version: "1.0.0",
      optionalDependencies,
    }),
    "node_modules/axle-agent/binary/npm/axle.cjs": readFileSync(join(import.meta.dirname, "axle.cjs")),
    ...(hasPlatform && { [`node_modules/${platformPackage}/package.json`]: JSON.stringify({ version }) }),
    ...(program && { [executable]: `#!/bin/sh\n${program}\n` }),
  });
  mkdirSync(dirname(join(folder, executable)), { recursive: true });
  if (program) chmodSync(join(folder, executable), 0o755);
  else symlinkSync(executablePath, join(folder, executable));

  const launcher = join(folder, "node_modules/axle-agent/binary/npm/axle.cjs");
  chmodSync(launcher, 0o755);
  symlinkSync(launcher, join(folder, "axle"));
  return join(folder, "axle");
}

function start(axle: string, args: string[] = [], env: NodeJS.ProcessEnv = {}, cwd?: string) {
  const child = spawn(axle, args, { env: { PATH, ...env }, cwd, detached: true });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]).then(
    ([stdout, stderr, [code, signal]]) => ({ stdout, stderr, code, signal }),
  );
  return { child, ended };
}

function script(body: string, mode = 0o755): string {
  const path = join(tempFolder({ program: `#!/bin/sh\n${body}\n` }), "program");
  chmodSync(path, mode);
  return path;
}

const nodes = [{ name: "this machine's Node", path: PATH }];
// The VS Code tests install a Node that has `process.execve`.
if (existsSync(codeServerProgram.node))
  nodes.push({ name: "Node 24", path: `${dirname(codeServerProgram.node)}:${PATH}` });

describe.skipIf(process.platform === "win32").each(nodes)("on $name", ({ path }) => {
  /** A real `axle run` that is waiting for its model. */
  async function startWaiting() {
    const { env, workspace, model } = await setUp({ script: [{ text: "Hm", hang: true }] });
    const running = start(install(), ["run", "--json", "go"], { ...env, PATH: path }, workspace);
    running.child.stdin.end();
    await expect.poll(() => model.requests.length, { timeout: 30_000 }).toBe(1);
    return running;
  }
  const lastEvent = (stdout: string) => jsonEvents(stdout).at(-1)?.event;
  const cancelled = { type: "turn.completed", status: "cancelled" };

  test("arguments, input, both outputs and the exit code pass through", async () => {
    const axle = install({ program: 'printf "[%s]" "$@"; cat; echo fault >&2; exit 7' });
    const { child, ended } = start(axle, ["a b", "", "$HOME", "--version"], { PATH: path });
    child.stdin.end("input");
    expect(await ended).toEqual({
      stdout: "[a b][][$HOME][--version]input",
      stderr: "fault\n",
      code: 7,
      signal: null,
    });
  });

  test("the launcher dies of the signal that ends the executable", async () => {
    const { ended } = start(install({ program: "kill -TERM $$" }), [], { PATH: path });
    expect(await ended).toMatchObject({ code: null, signal: "SIGTERM" });
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGHUP", 129],
  ] as const)("%s cancels the turn", async (signal, code) => {
    const { child, ended } = await startWaiting();
    child.kill(signal);
    expect((await ended).code).toBe(code);
    expect(lastEvent((await ended).stdout)).toMatchObject(cancelled);
  });

  test("Ctrl+C, which goes to the whole group, counts once", async () => {
    const { child, ended } = await startWaiting();
    process.kill(-Number(child.pid), "SIGINT");
    expect((await ended).code).toBe(130);
    expect(lastEvent((await ended).stdout)).toMatchObject(cancelled);
  });

  test("a killed launcher leaves no orphan", async () => {
    const { child, ended } = await startWaiting();
    child.kill("SIGKILL");
    // The output ends only when the executable, which holds it too, has gone.
    expect((await ended).signal).toBe("SIGKILL");
  });
});

describe.skipIf(process.platform === "win32")("the launcher", () => {
  const failure = async (axle: string, env = {}) => {
    const { stdout, stderr, code } = await start(axle, [], env).ended;
    expect({ stdout, code, lines: stderr.trim().split("\n").length }).toEqual({
      stdout: "",
      code: 1,
      lines: 1,
    });
    return stderr;
  };

  test("serves the SDK", async () => {
    const { home, workspace } = await setUp({ script: ["Hello."] });
    const executable = script(`PATH='${PATH}' exec '${install()}' "$@"`);
    const axle = await startAxle({ folder: workspace, home, executable });
    onTestFinished(() => axle.close());
    expect(await axle.run("Hi").result).toMatchObject({ status: "done", text: "Hello." });
  });

  test("runs AXLE_BIN_PATH, and needs no platform package for it", () => {
    const env = { PATH, AXLE_BIN_PATH: script('echo "mine $1"') };
    expect(execFileSync(install({ hasPlatform: false }), ["x"], { env, encoding: "utf8" })).toBe("mine x\n");
  });

  test("explains a wrong AXLE_BIN_PATH", async () => {
    const axle = install();
    const faults = {
      "does not exist": join(tempFolder(), "none"),
      "is not a file": tempFolder(),
      "is not executable": script("", 0o644),
      "is npm's launcher": axle,
    };
    for (const [fault, AXLE_BIN_PATH] of Object.entries(faults)) {
      expect(await failure(axle, { AXLE_BIN_PATH })).toContain(
        `AXLE_BIN_PATH names ${AXLE_BIN_PATH}, which ${fault}.`,
      );
    }
  });

  test("does not loop when AXLE_BIN_PATH is a script that calls it", async () => {
    const axle = install({ program: "echo packaged" });
    expect((await start(axle, [], { AXLE_BIN_PATH: script(`exec '${axle}'`) }).ended).stdout).toBe(
      "packaged\n",
    );
  });

  test.skipIf(system !== "linux-x64" || !Bun.which("bwrap"))(
    "explains a Linux without glibc's loader",
    async () => {
      // Node is started through the loader's real file, which the launcher does not look for.
      const loader = realpathSync("/lib64/ld-linux-x86-64.so.2");
      const hidden = ["--dev-bind", "/", "/", "--tmpfs", realpathSync("/lib64")];
      const node = Bun.which("node", { PATH });
      const { stderr } = await start("bwrap", [...hidden, loader, node, install()]).ended;
      expect(stderr).toMatch(/^axle: Axle needs glibc.*musl.*\n$/);
    },
  );

  test("explains a system without a build, a missing package, one of another version, and a skipped build", async () => {
    expect(await failure(install({ offered: ["axle-agent-aix-ppc64"] }))).toContain(
      `There is no build for ${system}. Run Axle on one of these: aix-ppc64.`,
    );
    expect(await failure(install({ hasPlatform: false }))).toMatch(
      `${platformPackage}, which holds the executable, is not installed`,
    );
    expect(await failure(install({ version: "0.9.0" }))).toContain(
      `1.0.0, but ${platformPackage} is at 0.9.0`,
    );
    expect(await failure(install({ offered: [] }))).toContain("install scripts were off");
  });
});
