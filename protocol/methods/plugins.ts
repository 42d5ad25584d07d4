import { z } from "zod";
import { ContextItem } from "../items.ts";
import { method, Nothing, taskId } from "./method.ts";

const Name = z.string().regex(/^[\w-]{1,64}$/, "use up to 64 letters, digits, _ and -");
const Names = z.array(z.string());
const Mapping = z.record(z.string(), z.unknown());

export const ToolOffer = z
  .object({
    name: Name,
    description: z.string(),
    inputSchema: Mapping.describe("A JSON Schema of an object."),
    readOnly: z.boolean().optional().describe("It changes nothing, so plan mode admits it."),
    timeoutMs: z.int().min(1).max(86_400_000).optional().describe("The default is 30 s."),
  })
  .meta({ id: "ToolOffer" });
export type ToolOffer = z.infer<typeof ToolOffer>;

export const ProviderOffer = z
  .object({
    title: z.string().min(1).describe("What the user types after `@`."),
    displayTitle: z.string().optional(),
    description: z.string().optional(),
    type: z.enum(["normal", "query", "submenu"]).optional(),
  })
  .meta({ id: "ProviderOffer" });
export type ProviderOffer = z.infer<typeof ProviderOffer>;

export const ProvidedChoice = z
  .object({ id: z.string(), title: z.string(), description: z.string().optional() })
  .meta({ id: "ProvidedChoice" });
export type ProvidedChoice = z.infer<typeof ProvidedChoice>;

export const PluginInfo = z
  .object({
    name: z.string(),
    path: z.string(),
    origin: z.enum(["user", "workspace", "task"]),
    removable: z.boolean(),
    status: z.enum(["loaded", "failed", "untrusted"]),
    error: z.string().optional(),
    tools: Names,
    hooks: Names,
    commands: Names,
    providers: Names,
    output: z.string().describe("The end of what it has printed."),
  })
  .meta({ id: "PluginInfo" });
export type PluginInfo = z.infer<typeof PluginInfo>;

export const pluginMethods = {
  "plugin/list": method(
    "The plugins and `config.ts` files of this workspace. It loads those that may run.",
    {},
    z.object({ plugins: z.array(PluginInfo) }),
  ),
  "plugin/install": method(
    "Installs a plugin for the user, in place of any of the same name.",
    { source: z.string().trim().min(1).max(2000).describe("A path, a git URL or an npm name.") },
    PluginInfo,
  ),
  "plugin/remove": method("Deletes a plugin of the user's.", { name: z.string() }, Nothing),
  "task/equip": method(
    "Gives an idle task its own parts, in place of earlier ones. They last while a client follows it.",
    {
      taskId,
      model: Mapping.optional().describe("Like an entry of `models` in the config."),
      systemPrompt: z.string().optional().describe("Replaces Axle's guidance. Only before the first turn."),
      plugins: Names.optional().describe("Paths of files or folders."),
      tools: z.array(ToolOffer).max(200).optional().describe("The caller answers `host/callTool` for them."),
    },
    Nothing,
  ),
};

export const hostPluginMethods = {
  "host/callTool": method(
    "Runs a tool that this client gave in `task/equip`. An error fails the call.",
    { taskId, name: z.string(), input: Mapping },
    z.object({ text: z.string() }),
  ),
  "host/contextProviders": method(
    "The context providers that other extensions have registered.",
    {},
    z.object({ providers: z.array(ProviderOffer) }),
  ),
  "host/contextChoices": method(
    "The submenu of such a provider.",
    { title: z.string() },
    z.object({ choices: z.array(ProvidedChoice) }),
  ),
  "host/contextItems": method(
    "What such a provider attaches.",
    { title: z.string(), query: z.string(), fullInput: z.string() },
    z.object({ items: z.array(ContextItem) }),
  ),
};
