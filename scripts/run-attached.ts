/** Runs a program in this terminal, and resolves with its exit code. */
export function runAttached(command: string[], env: NodeJS.ProcessEnv = process.env): Promise<number> {
  const child = Bun.spawn(command, {
    // npm moves to the project's root before it runs a script. This is where the user was.
    cwd: process.env.INIT_CWD,
    env,
    stdio: ["inherit", "inherit", "inherit"],
  });
  // The terminal sends Ctrl+C to the child too. This process only has to outlive it.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => child.kill());
  return child.exited;
}
