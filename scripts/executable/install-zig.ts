import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../paths.ts";
import { capture } from "./capture.ts";

const REQUIREMENTS = join(projectRoot, "scripts", "executable", "zig-requirements.txt");

const INSTALL_PIP: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "brew install python",
  win32: "winget install Python.Python.3.13",
};

async function findPip(): Promise<string[]> {
  for (const name of ["python3", "python", "py"]) {
    const pip = [name, "-m", "pip"];
    if (Bun.which(name) && (await capture([...pip, "--version"])).ok) return pip;
  }
  const install = INSTALL_PIP[process.platform] ?? "sudo apt-get install python3-pip";
  throw new Error(
    `A release build needs the zig compiler, and Python's pip to fetch it, which was not found. Install it: ${install}`,
  );
}

/** Resolves with the path of the pinned zig. The first time, pip fetches it into `cache` and checks its hash. */
export async function installZig(cache: string): Promise<string> {
  const version = readFileSync(REQUIREMENTS, "utf8").match(/^ziglang==(\S+)/m)?.[1];
  const folder = join(cache, `zig-${version}`);
  const zig = join(folder, "ziglang", process.platform === "win32" ? "zig.exe" : "zig");
  if (existsSync(zig)) return zig;

  const pip = await findPip();
  console.error(`Fetching zig ${version}…`);
  const draft = `${folder}.${process.pid}`;
  const options = ["--require-hashes", "--only-binary=:all:", "--no-compile", "--target", draft];
  try {
    const { ok, output } = await capture([...pip, "install", ...options, "-r", REQUIREMENTS]);
    if (!ok) throw new Error(`pip could not fetch zig ${version}:\n${output}`);
    if (existsSync(zig)) return zig;
    rmSync(folder, { recursive: true, force: true });
    renameSync(draft, folder);
    return zig;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
