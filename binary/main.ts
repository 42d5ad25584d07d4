import { runCommandLine } from "./command-line.ts";
import { exit } from "./terminal/exit.ts";

await exit(await runCommandLine(process.argv.slice(2)));
