import { z } from "zod";
import { hostMethods, methods, notifications } from "../../protocol/methods.ts";
import { PROTOCOL_VERSION } from "../../protocol/version.ts";

export type Schema = z.core.JSONSchema.JSONSchema;

export interface Row {
  description: string;
  params: Schema;
  result?: Schema;
}

export interface ProtocolSchema {
  $schema: string;
  title: string;
  protocolVersion: number;
  methods: Record<string, Row>;
  hostMethods: Record<string, Row>;
  notifications: Record<string, Row>;
  $defs: Record<string, Schema>;
}

type Table = Record<string, { doc: string; params: z.ZodType; result?: z.ZodType }>;

/** The method table as JSON Schema. Objects stay open, because a later release may add fields. */
export function protocolSchema(): ProtocolSchema {
  const $defs: Record<string, Schema> = {};

  const convert = (type: z.ZodType): Schema => {
    // Wrapped, so that a named type at the top becomes a reference like any other.
    const wrapped = z.toJSONSchema(z.object({ value: type }), { io: "input" });
    Object.assign($defs, wrapped.$defs);
    return wrapped.properties?.value as Schema;
  };

  const rows = (table: Table): Record<string, Row> =>
    Object.fromEntries(
      Object.entries(table).map(([name, { doc, params, result }]) => [
        name,
        { description: doc, params: convert(params), result: result && convert(result) },
      ]),
    );

  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "The Axle protocol",
    protocolVersion: PROTOCOL_VERSION,
    methods: rows(methods),
    hostMethods: rows(hostMethods),
    notifications: rows(notifications),
    $defs,
  };
}
