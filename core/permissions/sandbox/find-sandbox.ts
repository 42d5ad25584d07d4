import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute } from "node:path";
import { isWithin, type Workspace } from "../../workspace/workspace.ts";
import { realPath } from "../real-path.ts";
import { ISOLATION } from "./bubblewrap.ts";
import { SANDBOX_EXEC } from "./seatbelt.ts";

export type SandboxProgram =
  { type: "bubblewrap" | "seatbelt"; path: string } | { type: "none"; reason: string };

/** The system's sandbox, once it has been seen to start. */
export async function findSandbox(workspace: Workspace): Promise<SandboxProgram> {
  const roots = workspace.roots.map(realPath);
  if (roots.some((root) => isWithin(root, realPath(homedir())))) {
    return none("The workspace holds your whole home folder. Open a project's folder instead.");
  }

  if (process.platform === "darwin") {
    if (!existsSync(SANDBOX_EXEC)) return none(`${SANDBOX_EXEC} is missing.`);
    const fault = await faultOf([SANDBOX_EXEC, "-p", "(version 1)(allow default)"]);
    return fault ? none(`sandbox-exec does not start: ${fault}`) : { type: "seatbelt", path: SANDBOX_EXEC };
  }
  if (process.platform !== "linux") return none("Axle has one only for Linux (WSL 2 too) and macOS.");

  // A `bwrap` that the workspace brought would be no sandbox.
  const folders = (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !roots.some((root) => isWithin(root, realPath(folder))));
  const path = folders.length > 0 ? Bun.which("bwrap", { PATH: folders.join(delimiter) }) : null;
  if (!path) return none('Install the package "bubblewrap" to get one.');

  const fault = await faultOf([path, ...ISOLATION, "--perms", "0000", "--tmpfs", "/tmp"]);
  const needs = "It needs version 0.5 or later, and user namespaces.";
  return fault ? none(`bubblewrap does not start (${fault}). ${needs}`) : { type: "bubblewrap", path };
}

function none(reason: string): SandboxProgram {
  return { type: "none", reason };
}

async function faultOf(start: string[]): Promise<string | undefined> {
  const child = Bun.spawn([...start, "/bin/sh", "-c", ":"], {
    cwd: "/",
    stdout: "ignore",
    stderr: "pipe",
    timeout: 5000,
  });
  const [complaint, code] = await Promise.all([child.stderr.text(), child.exited]);
  return code === 0 ? undefined : complaint.trim().split("\n")[0] || `exit code ${code}`;
}
