import { z } from "zod";
import type { Config } from "../config/schema.ts";
import { UserError } from "../errors.ts";

export const Address = z.url({ protocol: /^https?$/, error: "must be an http or https address" });

export function parseParams<Value>(provider: string, params: unknown, schema: z.ZodType<Value>): Value {
  const { data, error } = schema.safeParse(params);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => `${["params", ...path].join(".")}: ${message}`);
  throw new UserError(
    "config",
    `Mend the context provider "${provider}" in the config. ${faults.join("; ")}.`,
  );
}

/** A provider's `params` in the config. They are checked at use, so that a fault stops only that provider. */
export function paramsOf<Value>(provider: string, config: Config, schema: z.ZodType<Value>): Value {
  const entry = config.context.findLast((each) => each.provider === provider);
  return parseParams(provider, entry?.params ?? {}, schema);
}
