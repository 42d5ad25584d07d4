import type { LoadedConfig } from "../config/load-config.ts";
import { privacyOf } from "../permissions/privacy.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Library } from "./library.ts";
import type { Homes } from "./places.ts";
import type { Rule } from "./rule.ts";

/** All rules as a turn would find them now, for a screen or a menu. */
export function currentRules(
  homes: Homes,
  workspace: Workspace,
  config: LoadedConfig,
  nested: string[] = [],
): Rule[] {
  const { withholds } = privacyOf(homes.home, workspace, config);
  const screened = { ...workspace, screen: { withholds, hides: withholds } };
  return new Library(homes, screened).all(config.config, nested);
}
