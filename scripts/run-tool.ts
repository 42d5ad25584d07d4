import { projectRoot } from "./paths.ts";

/** Runs a program from node_modules on bun, with its output shown. Says whether it succeeded. */
export async function runTool(name: string, ...args: string[]): Promise<boolean> {
  const child = Bun.spawn([process.execPath, "--bun", "run", name, ...args], {
    cwd: projectRoot,
    stdio: ["ignore", "inherit", "inherit"],
  });
  return (await child.exited) === 0;
}

/** Runs a script's work. A failure prints as one message, without a stack. */
export async function runScript(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    const causes =
      error instanceof AggregateError ? error.errors : [error instanceof Error ? error.message : error];
    for (const cause of causes) console.error(cause);
    process.exit(1);
  }
}
