import { isDeepStrictEqual } from "node:util";
import { UserError } from "../errors.ts";
import { parseYaml } from "./parse-yaml.ts";
import { isMapping } from "./schema.ts";
import { type Origins, spliceYaml } from "./splice-yaml.ts";

/** Changes a config's plain data in place. References such as `${{ secrets.X }}` are as written. */
export type ConfigChange = (root: Record<string, unknown>) => void;

const MAX_PASSES = 4;

/** The text with that change made. It is parsed again, so that it is sure to mean just what was asked for. */
export async function editYaml(source: string, path: string, change: ConfigChange): Promise<string> {
  const origins: Origins = new WeakMap();
  let text = source;
  // Copied, so that what aliases share becomes separate objects.
  let current = copy(await parseYaml(text, path), new WeakMap());
  const wanted = copy(current, origins);
  change(wanted);

  // A change inside an anchor also changes what merges it. The next pass sets that right.
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    if (isDeepStrictEqual(meaning(current), meaning(wanted))) return text;
    text = spliceYaml(text, current, wanted, origins);
    const parsed = await parseYaml(text, path).catch(() => undefined);
    if (!parsed) break;
    current = copy(parsed, new WeakMap());
    pairUp(current, wanted, origins);
  }
  const cause = "the change would break an anchor that other lines use, or their layout";
  throw new UserError(
    "config",
    `Nothing was saved to ${path}: ${cause}. Make this change in the file itself.`,
  );
}

function copy<Value>(value: Value, origins: Origins): Value {
  if (typeof value !== "object" || value === null) return value;
  const made = Array.isArray(value)
    ? value.map((item) => copy(item, origins))
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item, origins)]));
  origins.set(made, value);
  return made as Value;
}

function pairUp(current: unknown, wanted: unknown, origins: Origins): void {
  if (typeof wanted !== "object" || wanted === null) return;
  origins.set(wanted, current);
  for (const [key, item] of Object.entries(wanted)) pairUp(Object(current)[key], item, origins);
}

/** A blank key and a missing one mean the same. */
function meaning(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(meaning);
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== null && item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, meaning(item)]));
}
