import { join } from "node:path";
import { scanLines } from "../../native/lines.ts";
import { findSandbox } from "../permissions/sandbox/find-sandbox.ts";
import { openDatabase } from "../store/database.ts";
import { spawnRipgrep } from "../workspace/ripgrep-program.ts";
import { workspaceOf } from "../workspace/workspace.ts";
import { type Check, check } from "./check.ts";

const REINSTALL = "Install the build of Axle for this system again.";

/** The parts that depend on the system are each used once. */
export function checkMachine(home: string, root: string, signal: AbortSignal): Promise<Check>[] {
  return [
    checkSandbox(root),
    check("addon", () => tryAddon(signal)),
    check("ripgrep", () => tryRipgrep(root, signal)),
    check("store", async () => tryStore(home)),
  ];
}

async function checkSandbox(root: string): Promise<Check> {
  const program = await findSandbox(workspaceOf([root]));
  if (program.type !== "none") return { name: "sandbox", status: "ok", message: `${program.path} starts.` };
  const message = `There is none, so commands ask first even at the level "auto". ${program.reason}`;
  return { name: "sandbox", status: "warning", message };
}

async function tryAddon(signal: AbortSignal): Promise<string> {
  await scanLines(process.execPath, { first: 1, count: 1, signal });
  return "It loads and runs.";
}

async function tryRipgrep(root: string, signal: AbortSignal): Promise<string> {
  const ripgrep = await spawnRipgrep(["--version"], root, signal);
  const [version] = (await ripgrep.stdout.text()).split("\n");
  const code = await ripgrep.exited;
  if (code !== 0 || !version) throw new Error(`It ended with code ${code}. ${REINSTALL}`);
  return version;
}

function tryStore(home: string): string {
  const path = join(home, "axle.db");
  const db = openDatabase(home);
  try {
    const [verdict] = db.query("PRAGMA quick_check(1)").values()[0] ?? [];
    if (verdict !== "ok") throw new Error(`${path} is damaged (${verdict}). Move it aside to start anew.`);
    db.run("BEGIN IMMEDIATE; ROLLBACK");
    return `${path} is sound.`;
  } finally {
    db.close();
  }
}
