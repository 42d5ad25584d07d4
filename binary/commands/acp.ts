import { isatty } from "node:tty";
import { messageOf } from "../../core/errors.ts";
import { startCore, withClient } from "../start-core.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { needTerminal } from "../terminal/need-terminal.ts";
import { outputClosed, report } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  flags: {
    "set-up": { help: "Only set up a model, in the terminal. This is an editor's sign-in." },
    "saved-only": { help: "Refuse to edit a file with unsaved changes, for an editor that mishandles that." },
    config: configFlag,
  },
  details: "An editor starts this, and speaks the Agent Client Protocol on standard input and output.",

  run: ({ "set-up": setUp, "saved-only": savedOnly = false, config }) =>
    setUp ? setUpModel(config) : serveEditor(config, savedOnly),
});

async function setUpModel(configFile: string | undefined): Promise<number> {
  needTerminal();
  const { runTui } = await import("../tui/run-tui.ts");
  return withClient("axle acp", { configFile }, (client) =>
    runTui(client, { root: process.cwd(), onlySetsUp: true }),
  );
}

async function serveEditor(configFile: string | undefined, savedOnly: boolean): Promise<number> {
  const { MessageTooLargeError, ndJsonStream } = await import("@agentclientprotocol/sdk");
  const { acpAgent } = await import("../acp/agent.ts");
  if (isatty(0)) report("Waiting for an editor's messages. Ctrl+C stops it.", "dim");

  const core = startCore({ configFile });
  const output = new WritableStream<Uint8Array>({
    write: (bytes) => new Promise((resolve) => process.stdout.write(bytes, () => resolve())),
  });
  try {
    const { closed, signal } = acpAgent(core, { savedOnly }).connect(
      ndJsonStream(output, Bun.stdin.stream()),
    );
    const code = await Promise.race([stopSignal(), closed, outputClosed.then(() => {})]);
    if (signal.reason instanceof MessageTooLargeError)
      throw new Error(`${messageOf(signal.reason)}. Attach less to one message.`);
    return code ?? exitCodes.done;
  } finally {
    await core.close();
  }
}
