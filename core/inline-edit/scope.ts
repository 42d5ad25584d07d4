import type { LoadedConfig } from "../config/load-config.ts";
import { UserError } from "../errors.ts";
import { openModelFor } from "../models/open-model.ts";
import { privacyOf } from "../permissions/privacy.ts";
import { displayPath, type Workspace } from "../workspace/workspace.ts";
import type { OpenWriter } from "./plan.ts";

export interface EditScope {
  home: string;
  workspace: Workspace;
  config: LoadedConfig;
}

/** The way to a model for this file. There is none for a file that the user keeps from models. */
export function writerFor({ home, workspace, config }: EditScope, path: string): OpenWriter {
  if (privacyOf(home, workspace, config).withholds(path)) {
    const name = displayPath(workspace, path);
    throw new UserError(
      "usage",
      `${name} is ignored, or may hold secrets, so Axle does not edit it. Change it yourself.`,
    );
  }
  return async (role, signal) => ({
    model: await openModelFor(config, role, undefined, signal),
    secrets: config.secrets,
  });
}
