import type { permissionMethods } from "../../protocol/methods/permissions.ts";
import { UserError } from "../errors.ts";
import { forgetRule, savedRules } from "../permissions/saved-rules.ts";
import type { Handlers } from "./handler.ts";

const review = () => import("../permissions/trust-review.ts");

export const permissionHandlers: Handlers<typeof permissionMethods> = {
  "trust/read": async (_, { core, session }) =>
    (await review()).reviewTrust(core.options.home, session.workspace.root),

  "trust/answer": async ({ trusted, fingerprint }, { core, session }) =>
    (await review()).answerTrust(core.options.home, session.workspace.root, trusted, fingerprint),

  async "permissions/read"(_, { core, session: { workspace } }) {
    const { findSandbox } = await import("../permissions/sandbox/find-sandbox.ts");
    const [{ config }, sandbox] = await Promise.all([core.config(workspace), findSandbox(workspace)]);
    return {
      level: config.permissions.level,
      noSandbox: sandbox.type === "none" ? sandbox.reason : undefined,
      saved: savedRules(core.options.home, workspace.root),
    };
  },

  "permissions/forget"({ rule }, { core, session }) {
    if (forgetRule(core.options.home, session.workspace.root, rule)) return {};
    throw new UserError("notFound", `No rule ${JSON.stringify(rule)} is saved for this workspace.`);
  },
};
