import { z } from "zod";
import { method, Nothing } from "./method.ts";

// Only Settings uses most of these, so they are built at first use.

const modelInfo = () =>
  z.object({ name: z.string(), provider: z.string(), model: z.string(), roles: z.array(z.string()) });

const modelFields = () =>
  modelInfo().extend({
    apiBase: z.string().optional(),
    contextLength: z.int().optional(),
    extras: z.record(z.string(), z.string()).optional().describe("The keys that its provider `needs`."),
  });

const ModelDraft = z.lazy(() =>
  modelFields()
    .extend({
      apiKey: z
        .string()
        .optional()
        .describe("A key, or a reference. Without it the old one stays; empty removes it."),
      replaces: z.string().optional().describe("The model that it changes. That one's other settings stay."),
    })
    .meta({ id: "ModelDraft" }),
);
export type ModelDraft = z.infer<typeof ModelDraft>;

const Settings = z.lazy(() => {
  const rules = z.array(z.string());
  const permissions = z.object({ level: z.enum(["ask", "auto"]), allow: rules, ask: rules, deny: rules });
  const model = modelFields().extend({
    origin: z.enum(["user", "workspace", "discovered"]).describe("Only the user's can be changed."),
    hasKey: z.boolean(),
    fault: z.string().optional(),
  });
  return z.object({
    path: z.string().describe("Where changes are saved."),
    inheritedFrom: z.string().optional().describe("Continue's config, while that is in use."),
    error: z
      .object({ message: z.string(), path: z.string().optional(), line: z.int().optional() })
      .optional(),
    warnings: z.array(z.string()),
    models: z.array(model),
    permissions: permissions.describe("The user's own."),
    effectivePermissions: permissions.describe("With the workspace's."),
  });
});
export type Settings = z.infer<typeof Settings>;

const ProviderInfo = z.lazy(() =>
  z.object({
    id: z.string(),
    title: z.string(),
    apiBase: z.string().optional(),
    local: z.boolean(),
    chats: z.boolean(),
    takesKey: z.boolean(),
    needs: z.array(z.string()).describe("Config keys that it cannot do without."),
    keyVariable: z.string().optional().describe("The variable in which a key for it is at hand."),
  }),
);
export type ProviderInfo = z.infer<typeof ProviderInfo>;

const Discovered = z.lazy(() =>
  z.object({
    provider: z.string(),
    apiBase: z.string().optional(),
    keyVariable: z.string().optional(),
    models: z.array(z.string()),
    problem: z.string().optional(),
  }),
);
export type Discovered = z.infer<typeof Discovered>;

const PermissionRule = z.lazy(() =>
  z.object({ list: z.enum(["allow", "ask", "deny"]), rule: z.string().trim() }),
);
const name = z.string();

export const configMethods = {
  "model/list": method(
    "The models of the session's workspace, in order. Ask again on `config/changed`.",
    {},
    z.lazy(() =>
      z.object({
        models: z.array(modelInfo()),
        defaultModel: z.string().optional(),
        modeModels: z
          .object({ plan: z.string().optional(), act: z.string().optional() })
          .describe("These go before the default."),
      }),
    ),
  ),
  "model/providers": method(
    "The providers that a model can have.",
    {},
    z.lazy(() => z.object({ providers: z.array(ProviderInfo) })),
  ),
  "model/discover": method(
    "Looks for keys and local servers now.",
    {},
    z.lazy(() => z.object({ found: z.array(Discovered) })),
  ),
  "model/available": method(
    "The models that a draft's server has for its roles, the likeliest first.",
    { draft: ModelDraft },
    z.lazy(() => z.object({ models: z.array(z.string()) })),
  ),
  "model/test": method(
    "Sends one short request to a draft, or else to the model of that name.",
    { name: name.optional(), draft: ModelDraft.optional() },
    z.lazy(() => z.object({ ok: z.boolean(), message: z.string() })),
  ),
  "config/read": method(
    "What Settings shows. It holds no key, and answers for a broken config too.",
    {},
    Settings,
  ),
  "config/saveModel": method(
    "Adds or changes a model. Its key goes to secret storage.",
    { draft: ModelDraft },
    Nothing,
  ),
  "config/removeModel": method("Removes a model from the user's config.", { name }, Nothing),
  "config/moveModel": method(
    "Puts a model in front of another, or else last.",
    { name, before: name.optional() },
    Nothing,
  ),
  "config/changePermissions": method(
    "Sets the level, or adds or removes a rule, in the user's config.",
    {
      level: z.enum(["ask", "auto"]).optional(),
      add: PermissionRule.optional(),
      remove: PermissionRule.optional(),
    },
    Nothing,
  ),
};
