import { isatty } from "node:tty";
import { UserError } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { WorkspaceTrust } from "../../protocol/methods/permissions.ts";
import { withClient } from "../start-core.ts";
import { confirm } from "../terminal/ask.ts";
import { exitCodes } from "../terminal/exit.ts";
import { print, printJson, report } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";

const STANDINGS: Record<WorkspaceTrust["status"], string> = {
  unneeded: "has no settings or code of its own for Axle. You will be asked if that changes.",
  undecided: 'is not trusted, so these files are ignored. Trust it with "axle trust".',
  declined: 'is not trusted, so its own settings are ignored. Trust it with "axle trust".',
  trusted: "is trusted until these files change.",
};

export const command = defineCommand({
  flags: {
    show: { help: "Only show what it wants, whether it is trusted, and its saved rules." },
    revoke: { help: "Stop trusting it." },
    forget: { value: "RULE", help: 'Remove a rule that an answer of "always" saved.' },
    json: { help: "Print the result as JSON." },
  },
  details:
    "Shows the settings and code that this folder brings for Axle, and lets them take effect. " +
    "In a terminal it asks first. Its .env may then supply the secrets that your config names.",

  async run({ show, revoke, forget, json }) {
    if ([show, revoke, forget !== undefined].filter(Boolean).length > 1) {
      throw new UserError("usage", "Give only one of --show, --revoke and --forget.");
    }
    return withClient("axle trust", {}, async (client) => {
      if (forget !== undefined) {
        await client.request("permissions/forget", { rule: forget });
        if (json) printJson({ forgotten: forget });
        else print(`Removed ${forget}`);
        return exitCodes.done;
      }

      let trust = await client.request("trust/read", {});
      // In a script, to run the command is the answer. At a keyboard, a pipe or --json must not skip the question.
      const asks = !show && !revoke && !isSettled(trust) && isatty(0);
      if (asks || !(json || revoke)) for (const want of trust.wants) (asks ? report : print)(describe(want));
      if (!show) {
        const trusted = !revoke && (!asks || (await confirm("Trust this workspace?")));
        trust = await client.request("trust/answer", { trusted, fingerprint: trust.fingerprint });
      }

      const saved = show ? (await client.request("permissions/read", {})).saved : undefined;
      if (json) printJson({ ...trust, saved });
      else print([`${trust.root} ${STANDINGS[trust.status]}`, ...describeSaved(saved)].join("\n"));
      return exitCodes.done;
    });
  },
});

/** What `--trust` does. */
export async function trustWorkspace(client: Client): Promise<void> {
  const { status, wants, fingerprint } = await client.request("trust/read", {});
  if (status !== "trusted" || wants.some(({ changed }) => changed))
    await client.request("trust/answer", { trusted: true, fingerprint });
}

/** There is nothing to ask about. */
function isSettled({ status, wants }: WorkspaceTrust): boolean {
  return wants.length === 0 || (status === "trusted" && !wants.some(({ changed }) => changed));
}

function describe({ path, purpose, text, changed }: WorkspaceTrust["wants"][number]): string {
  return `${path}${changed ? " (changed)" : ""}: ${purpose}\n${text.trimEnd().replace(/^/gm, "  | ")}\n`;
}

function describeSaved(saved: string[] = []): string[] {
  if (saved.length === 0) return [];
  return [
    "",
    'Always allowed here (remove one with "axle trust --forget RULE"):',
    ...saved.map((rule) => `  ${rule}`),
  ];
}
