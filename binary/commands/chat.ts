import { axleHome } from "../../core/config/home.ts";
import { UserError } from "../../core/errors.ts";
import { needWritableHome } from "../../core/store/home-fault.ts";
import type { Client } from "../../protocol/client.ts";
import { withClient } from "../start-core.ts";
import { needTerminal } from "../terminal/need-terminal.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  words: "[PROMPT]",
  flags: {
    continue: { short: "c", help: "Open this folder's last task." },
    mode: { value: "plan|act", choices: ["plan", "act"], help: "Plan only reads. The default is act." },
    model: { value: "NAME", help: "A model from the config." },
    permissions: { value: "ask|auto", choices: ["ask", "auto"], help: "How much needs your approval." },
    config: configFlag,
  },
  details: 'Without PROMPT, "chat" may be left out. Inside, /help lists the keys and commands.',

  async run({ continue: goesOn, config, ...choices }, words) {
    needTerminal();
    needWritableHome(axleHome());
    const { runTui } = await import("../tui/run-tui.ts");
    return withClient("axle", { configFile: config }, async (client) => {
      const taskId = goesOn ? await lastTask(client) : undefined;
      return runTui(client, { ...choices, taskId, root: process.cwd(), prompt: words.join(" ") });
    });
  },
});

async function lastTask(client: Client): Promise<string> {
  const [task] = (await client.request("task/list", { workspaceOnly: true, limit: 1 })).tasks;
  if (!task) throw new UserError("usage", 'This folder has no task yet. Start one with "axle".');
  return task.id;
}
