import type { ToolItem } from "../../protocol/items.ts";
import { ToolError } from "../errors.ts";
import type { Verdict } from "../permissions/permissions.ts";
import type { Access } from "../tools/tool.ts";
import type { CallScope } from "./run-call.ts";

/** A rule or the user refused. A tool that lets it through ends as denied. */
export class Denied extends ToolError {}

/** For what a tool learns only as it runs, such as where a redirect leads. No checkpoint is taken for it. */
export interface FurtherPermission {
  /** Asks nobody. */
  judge(access: Access): Promise<Verdict>;
  /** Asks the user if need be, showing `subject` and `why`. Throws `Denied`. */
  require(access: Access, subject: string, why: string): Promise<void>;
}

export function furtherPermission(item: ToolItem, scope: CallScope): FurtherPermission {
  const { log, prompts, permissions, signal } = scope;
  const judge = (access: Access) => permissions.judge(item.name, access, log.view.task.mode, signal);

  return {
    judge,
    async require(access, subject, why) {
      let verdict = await judge(access);
      if (verdict.type === "ask") {
        const { rules } = verdict;
        const reason = `${why} ${verdict.reason}`;
        const answer = await prompts.approve(
          { itemId: item.id, tool: item.name, subject, reason, rules },
          signal,
        );
        if (answer.decision === "deny")
          throw new Denied(
            `${why} The user denied ${subject}.${answer.reason ? ` Their reason: ${answer.reason}` : ""}`,
          );
        if (answer.decision === "always" && rules.length > 0) await permissions.remember(rules);
        // The user may have switched to plan mode meanwhile.
        verdict = await judge(access);
      }
      if (verdict.type === "deny") throw new Denied(`${why} ${verdict.reason}`);
    },
  };
}
