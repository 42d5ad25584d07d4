import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { axleHome } from "../config/home.ts";
import { messageOf, ToolError } from "../errors.ts";

export type RipgrepProcess = Bun.Subprocess<"ignore" | Uint8Array, "pipe", "pipe">;

/** The bundler folds these tests for its target, and so embeds one ripgrep only. */
async function embeddedRipgrep(): Promise<{ default: string }> {
  if (process.platform === "linux" && process.arch === "x64") {
    return import("@vscode/ripgrep-linux-x64/bin/rg", { with: { type: "file" } });
  }
  if (process.platform === "linux" && process.arch === "arm64") {
    return import("@vscode/ripgrep-linux-arm64/bin/rg", { with: { type: "file" } });
  }
  if (process.platform === "darwin" && process.arch === "x64") {
    return import("@vscode/ripgrep-darwin-x64/bin/rg", { with: { type: "file" } });
  }
  if (process.platform === "darwin" && process.arch === "arm64") {
    return import("@vscode/ripgrep-darwin-arm64/bin/rg", { with: { type: "file" } });
  }
  if (process.platform === "win32" && process.arch === "x64") {
    return import("@vscode/ripgrep-win32-x64/bin/rg.exe", { with: { type: "file" } });
  }
  if (process.platform === "win32" && process.arch === "arm64") {
    return import("@vscode/ripgrep-win32-arm64/bin/rg.exe", { with: { type: "file" } });
  }
  throw new ToolError(`Axle has no ripgrep for ${process.platform} on ${process.arch}.`);
}

/** Copies a program into a private folder, unless a sound copy is there. Two cores may do so at once. */
export async function extractProgram(source: string, folder: string): Promise<string> {
  const bytes = await readFile(source);
  const path = join(
    folder,
    `rg-${Bun.hash(bytes).toString(16)}${process.platform === "win32" ? ".exe" : ""}`,
  );
  const isSound = (): Promise<boolean> =>
    readFile(path).then(
      (copy) => copy.equals(bytes),
      () => false,
    );
  if (await isSound()) return path;

  await mkdir(folder, { recursive: true, mode: 0o700 });
  const draft = `${path}.${randomUUID()}`;
  try {
    await writeFile(draft, bytes, { mode: 0o700, flag: "wx" });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    // Windows will not replace a program that is running.
    if (!(await isSound())) throw error;
  }
  return path;
}

export async function spawnRipgrep(
  args: string[],
  cwd: string,
  signal: AbortSignal,
  input?: Uint8Array,
): Promise<RipgrepProcess> {
  const spawn = (program: string): RipgrepProcess =>
    // The user's own ripgrep config could change the output, or name a program to run on each file.
    Bun.spawn([program, "--no-config", ...args], {
      cwd,
      signal,
      stdin: input ?? "ignore",
      stdout: "pipe",
      stderr: "pipe",
      windowsHide: true,
    });

  const embedded = (await embeddedRipgrep()).default;
  try {
    return spawn(embedded);
  } catch {
    // Not every system can start a program that lives inside the executable.
    signal.throwIfAborted();
  }

  const cache = join(axleHome(), "cache", "bin");
  try {
    return spawn(await extractProgram(embedded, cache));
  } catch (error) {
    signal.throwIfAborted();
    throw new ToolError(
      `ripgrep could not start from ${cache}: ${messageOf(error)}. AXLE_HOME must be writable and allow programs to run.`,
    );
  }
}
