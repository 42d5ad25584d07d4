import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { VERSION } from "../../core/version.ts";
import { startScriptedModel } from "../testing/scripted-model.ts";
import { mustRun, shellEnvironment } from "./npm.ts";

const ON_SCREEN = "/help";
const SCREEN_TIMEOUT_MS = 60_000;
const SOURCE = "export function greet() {\n  return 'helo';\n}\n";

/** One call for each part that is built for the system: ripgrep, a grammar, the addon, a shell. */
const STEPS = [
  { name: "search_files", args: { regex: "helo" }, expected: "greet.js" },
  { name: "list_code_definition_names", args: { path: "greet.js" }, expected: "greet" },
  { name: "codebase_search", args: { query: "greet" }, expected: "greet.js" },
  { name: "execute_command", args: { command: "echo shell-works" }, expected: "shell-works" },
  { name: "read_file", args: { path: "greet.js" }, expected: "helo" },
  {
    name: "replace_in_file",
    args: { path: "greet.js", edits: [{ search: "helo", replace: "hello" }] },
    expected: "",
  },
];

/** Has an installed `axle` do a task for a scripted model, in a new home, and undo it. Throws at the first fault. */
export async function tryAxle(axle: string): Promise<void> {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "axle-smoke-")));
  const workspace = join(home, "project");
  const model = await startScriptedModel([
    ...STEPS.map(({ name, args }) => ({ calls: [{ name, args }] })),
    "Fixed.",
  ]);

  function check(what: string, found: string, expected: string): void {
    if (!found.includes(expected)) throw new Error(`${axle}: ${what} lacks "${expected}":\n${found}`);
  }

  try {
    const entry = {
      name: "scripted",
      provider: "openai",
      model: "scripted",
      apiBase: model.url,
      apiKey: "no-key-is-needed",
    };
    mkdirSync(workspace);
    mkdirSync(join(home, ".axle"));
    writeFileSync(join(home, ".axle", "config.yaml"), JSON.stringify({ models: [entry] }));
    writeFileSync(join(workspace, "greet.js"), SOURCE);
    const env = {
      ...shellEnvironment(),
      HOME: home,
      USERPROFILE: home,
      AXLE_HOME: join(home, ".axle"),
      AXLE_DISCOVER: "0",
      AXLE_KEYCHAIN: "0",
      NO_PROXY: "127.0.0.1",
      no_proxy: "127.0.0.1",
    };
    const run = (...args: string[]): Promise<string> => mustRun([axle, ...args], workspace, env);
    const source = (): string => readFileSync(join(workspace, "greet.js"), "utf8");

    check("the version", await run("--version"), VERSION);
    check("the answer", await run("run", "Fix the greeting", "--yes"), "Fixed.");
    STEPS.forEach(({ name, expected }, index) => {
      check(
        `the result of ${name}`,
        String(model.requests[index + 1]?.body.messages.at(-1)?.content),
        expected,
      );
    });
    check("the edited file", source(), "'hello'");
    await run("undo");
    check("the restored file", source(), SOURCE);
    // A .cmd file needs a shell. The archive's executable covers Windows.
    if (!axle.endsWith(".cmd")) check("the terminal UI", await firstScreen(axle, workspace, env), ON_SCREEN);
  } finally {
    await model.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** What the terminal UI draws, which takes its native library. */
async function firstScreen(axle: string, cwd: string, env: NodeJS.ProcessEnv): Promise<string> {
  let output = "";
  const child = Bun.spawn([axle], {
    cwd,
    env: { ...env, TERM: "xterm-256color" },
    timeout: SCREEN_TIMEOUT_MS,
    terminal: {
      data(_, bytes) {
        const wasDrawn = Bun.stripANSI(output).includes(ON_SCREEN);
        output += Buffer.from(bytes).toString();
        if (!wasDrawn && Bun.stripANSI(output).includes(ON_SCREEN)) child.kill();
      },
    },
  });
  await child.exited;
  child.terminal?.close();
  return Bun.stripANSI(output);
}
