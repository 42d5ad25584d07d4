import type { ModelDraft } from "../../../protocol/methods/config.ts";
import type { ParsedParams } from "../../../protocol/methods.ts";
import { UserError } from "../../errors.ts";
import { parseRule } from "../../permissions/rule.ts";
import { listSecrets, saveSecret } from "../../secrets/store.ts";
import type { LiveConfig } from "../live-config.ts";
import { isMapping } from "../schema.ts";
import { referencedNames, referenceTo } from "../secrets.ts";
import { entriesOf } from "../tidy.ts";
import { nameOf } from "../validate.ts";
import { lookUp } from "../variables.ts";
import { keyVariablesOf } from "../vendor-keys.ts";
import { loadDraft, replacedEntry } from "./draft.ts";
import { applyDraft, findModel, isSameServer, modelsIn } from "./written-model.ts";

export async function saveModel(live: LiveConfig, given: ModelDraft): Promise<void> {
  const { config, layers, error } = await loadDraft(live, given);
  if (error) throw new UserError("config", `Mend the config first. ${error}`);
  const name = config.models[0]?.name ?? "";
  const { replaces } = given;
  const refuseTaken = (models: unknown): void => {
    if (name === replaces || !entriesOf(models).some((each) => nameOf(each) === name)) return;
    throw new UserError("usage", `There is a model named "${name}" already. Choose another name.`);
  };
  refuseTaken(layers?.[0]?.file.root.models);

  const draft = { ...given };
  if (draft.apiKey?.trim() && referencedNames(draft.apiKey).length === 0) {
    const variable = await variableFor(live, draft, name);
    await saveSecret(live.source(), variable, draft.apiKey);
    draft.apiKey = referenceTo(variable);
  }

  await live.edit((root) => {
    refuseTaken(root.models);
    const entry = replaces === undefined ? {} : findModel(root, replaces);
    applyDraft(entry, draft);
    if (replaces === undefined) modelsIn(root).push(entry);
    else if (replaces !== name) renameInFallbacks(root, replaces, [name]);
  });
}

/** The name to save a key under: the one that it replaces, else its vendor's, else one made from the model's. */
async function variableFor(live: LiveConfig, draft: ModelDraft, name: string): Promise<string> {
  const loaded = await live.get();
  const saved = listSecrets(live.source().home).map((secret) => secret.name);
  const old = replacedEntry(loaded, draft);
  const [current] = isSameServer(old, draft) ? referencedNames(old.apiKey) : [];
  if (current && saved.includes(current) && !process.env[current]) return current;

  const stem = `AXLE_${name
    .toUpperCase()
    .replace(/[^A-Z\d]+/g, "_")
    .slice(0, 40)}`.replace(/_$/, "");
  // Another entry may be waiting for a name, and would send this key to its own server.
  const taken = new Set([...saved, ...referencedNames(loaded.layers?.map(({ file }) => file.root))]);
  const [vendors] = keyVariablesOf(draft);
  for (let number = vendors ? 0 : 1; ; number++) {
    const variable = vendors && number === 0 ? vendors : `${stem}_KEY${number > 1 ? `_${number}` : ""}`;
    if (!taken.has(variable) && (await lookUp([variable], live.source(), "axle")).values.size === 0)
      return variable;
  }
}

export function removeModel(live: LiveConfig, name: string): Promise<void> {
  return live.edit((root) => {
    const models = modelsIn(root);
    models.splice(models.indexOf(findModel(root, name)), 1);
    renameInFallbacks(root, name, []);
  });
}

function renameInFallbacks(root: Record<string, unknown>, from: string, to: string[]): void {
  for (const model of entriesOf(root.models)) {
    if (Array.isArray(model.fallbacks))
      model.fallbacks = model.fallbacks.flatMap((name) => (name === from ? to : name));
  }
}

export function moveModel(live: LiveConfig, name: string, before: string | undefined): Promise<void> {
  return live.edit((root) => {
    const models = modelsIn(root);
    const entry = findModel(root, name);
    if (name === before) return;
    models.splice(models.indexOf(entry), 1);
    models.splice(before === undefined ? models.length : models.indexOf(findModel(root, before)), 0, entry);
  });
}

export async function changePermissions(
  live: LiveConfig,
  { level, add, remove }: ParsedParams<"config/changePermissions">,
): Promise<void> {
  const parsed = add && parseRule(add.rule);
  if (parsed && "fault" in parsed) throw new UserError("usage", `This must be ${parsed.fault}.`);

  return live.edit((root) => {
    const permissions = isMapping(root.permissions) ? root.permissions : {};
    const rulesIn = (list: string): unknown[] => [permissions[list] ?? []].flat();
    root.permissions = permissions;
    if (level) permissions.level = level;
    if (remove)
      permissions[remove.list] = rulesIn(remove.list).filter((rule) => String(rule).trim() !== remove.rule);
    if (add && !rulesIn(add.list).includes(add.rule))
      permissions[add.list] = [...rulesIn(add.list), add.rule];
  });
}
