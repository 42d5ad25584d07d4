import type { ComponentType } from "react";
import type { Settings } from "../../../protocol/methods/config.ts";
import { CompletionSection } from "../completion/completion-section.tsx";
import { IndexSection } from "../index/index-section.tsx";
import { LocalModels } from "../local-model/local-models.tsx";
import { PluginsSection } from "../plugins/plugins-section.tsx";
import { Appearance } from "../theme/appearance.tsx";
import { FileSection } from "./file-section.tsx";
import { ModelsSection } from "./models-section.tsx";
import { MoreSection } from "./more-section.tsx";
import { PermissionsSection } from "./permissions-section.tsx";

/** The Settings screen, from the top. A section is one component and one line here. */
export const sections: { title: string; Content: ComponentType<{ settings: Settings }> }[] = [
  { title: "Models", Content: ModelsSection },
  { title: "Permissions", Content: PermissionsSection },
  { title: "MCP, rules and hooks", Content: MoreSection },
  { title: "Tab completion", Content: CompletionSection },
  { title: "Built-in model", Content: LocalModels },
  { title: "Code index", Content: IndexSection },
  { title: "Plugins", Content: PluginsSection },
  { title: "Appearance", Content: Appearance },
  { title: "Config file", Content: FileSection },
];
