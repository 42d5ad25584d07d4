import { build } from "./build.ts";
import { runScript } from "./run-tool.ts";

await runScript(async () => {
  const child = Bun.spawn([await build(), ...process.argv.slice(2)], {
    // npm moves to the project's root before it runs a script. This is where the user was.
    cwd: process.env.INIT_CWD,
    stdio: ["inherit", "inherit", "inherit"],
  });
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => child.kill());
  process.exit(await child.exited);
});
