import { runCommandLine } from "./command-line.ts";
import { exit } from "./terminal/exit.ts";

const words = process.argv.slice(2);

// The core starts the executable again to read a document, and only then is there a channel to a parent.
if (words[0] === "--convert-documents" && process.send) {
  await (await import("../core/workspace/documents/converter-process.ts")).serveConversions();
  process.exit();
}

await exit(await runCommandLine(words));
