import type { ProtocolSchema, Row, Schema } from "./protocol-schema.ts";

const INTRODUCTION = `# Protocol reference

Generated from \`protocol/\` by \`npm run generate\`. [The protocol](protocol.md) explains how the parts fit, and
[protocol.schema.json](../protocol/generated/protocol.schema.json) has the same as JSON Schema. A \`?\` marks a field
that may be left out.`;

export function protocolReference(schema: ProtocolSchema): string {
  const types = Object.entries(schema.$defs).sort(([a], [b]) => (a < b ? -1 : 1));
  const sections = [
    INTRODUCTION,
    ...rows("Methods", schema.methods),
    ...rows("Notifications", schema.notifications),
    ...rows("Host methods", schema.hostMethods),
    "## Types",
    ...types.flatMap(([name, type]) => [`### ${name}`, type.description, ...definition(type)]),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

function rows(title: string, table: Record<string, Row>): (string | undefined)[] {
  return [
    `## ${title}`,
    ...Object.entries(table).flatMap(([name, { description, params, result }]) => [
      `### \`${name}\``,
      description,
      params.$ref ? `Params: ${typeName(params)}` : fields(params),
      result && `Result: ${typeName(result)}`,
    ]),
  ];
}

function definition(type: Schema): (string | undefined)[] {
  const variants = variantsOf(type);
  if (!variants?.every((variant) => variant.properties?.type)) return [fields(type) ?? typeName(type)];

  return variants.flatMap(({ properties: { type: tag, ...properties } = {}, ...variant }) => [
    [`**\`type:\` ${typeName(tag as Schema)}**`, variant.description].filter(Boolean).join(" "),
    fields({ ...variant, properties }),
  ]);
}

function variantsOf(type: Schema): Schema[] | undefined {
  return type.oneOf ?? type.anyOf;
}

function entries({ properties = {}, required = [] }: Schema): [string, Schema][] {
  return Object.entries(properties).map(([name, field]) => [
    required.includes(name) ? name : `${name}?`,
    field as Schema,
  ]);
}

function fields(type: Schema): string | undefined {
  const lines = entries(type).map(([name, field]) => {
    const fallback = field.default === undefined ? undefined : `Default: ${JSON.stringify(field.default)}.`;
    const notes = [field.description, fallback].filter(Boolean).join(" ");
    return `| \`${name}\` | ${typeName(field)} | ${notes.replaceAll("|", "\\|")} |`;
  });
  return lines.length > 0 ? ["| field | type | |", "| --- | --- | --- |", ...lines].join("\n") : undefined;
}

function typeName(type: Schema): string {
  const reference = type.$ref?.split("/").at(-1);
  if (reference) return `[${reference}](#${reference.toLowerCase()})`;

  const values = type.enum ?? (type.const === undefined ? undefined : [type.const]);
  if (values) return values.map((value) => `\`${JSON.stringify(value)}\``).join(" or ");

  const variants = variantsOf(type);
  if (variants) return variants.map(typeName).join(" or ");
  if (type.type === "array") return `list of ${typeName((type.items ?? {}) as Schema)}`;
  if (type.properties)
    return `{${entries(type)
      .map(([name, field]) => `\`${name}\`: ${typeName(field)}`)
      .join(", ")}}`;
  return [type.type ?? "any"].flat().join(" or ");
}
