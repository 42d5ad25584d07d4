import { ndJsonStream } from "@agentclientprotocol/sdk";
import { acpAgent } from "../acp/agent.ts";
import { startCore } from "../start-core.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { outputClosed } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  flags: { config: configFlag },
  details: "An editor starts this, and speaks the Agent Client Protocol on standard input and output.",

  async run({ config }) {
    const core = startCore({ configFile: config });
    const output = new WritableStream<Uint8Array>({
      write: (bytes) => new Promise((resolve) => process.stdout.write(bytes, () => resolve())),
    });
    try {
      const { closed } = acpAgent(core).connect(ndJsonStream(output, Bun.stdin.stream()));
      return await Promise.race([
        stopSignal(),
        Promise.race([closed, outputClosed]).then(() => exitCodes.done),
      ]);
    } finally {
      await core.close();
    }
  },
});
