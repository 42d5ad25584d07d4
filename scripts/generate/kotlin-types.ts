import type { Schema } from "./protocol-schema.ts";

const ANYTHING = "JsonElement";

// Enums are plain strings, so that a value from a later release still decodes.
const PRIMITIVES: Record<string, string> = {
  string: "String",
  integer: "Long",
  number: "Double",
  boolean: "Boolean",
};

const KEYWORDS = new Set(
  `as break class continue do else false for fun if in interface is null object package return super this throw
  true try typealias typeof val var when while`.split(/\s+/),
);

export function pascalCase(name: string): string {
  return name.replace(/(?:^|[^A-Za-z0-9]+)(.?)/g, (_, first: string) => first.toUpperCase());
}

function identifier(name: string): string {
  const plain = name.replace(/\W/g, "_");
  return KEYWORDS.has(plain) || /^\d/.test(plain) ? `_${plain}` : plain;
}

function quoted(text: string): string {
  return JSON.stringify(text).replaceAll("$", "\\$");
}

function asSchema(value: unknown): Schema {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Schema) : {};
}

/** Turns JSON Schema into classes. A shape that Kotlin has no plain type for stays a `JsonElement`. */
export function kotlinTypes($defs: Record<string, Schema>) {
  const declarations = new Map<string, string>();
  const resolving = new Set<string>();

  function typeOf(schema: Schema, name: string): string {
    if (schema.$ref) return referenced(schema.$ref.replace("#/$defs/", ""));

    const choices = Array.isArray(schema.type)
      ? schema.type.map((type) => ({ ...schema, type }))
      : (schema.anyOf ?? schema.oneOf);
    if (choices) {
      const [only, ...more] = choices.map(asSchema).filter(({ type }) => type !== "null");
      if (!only || more.length > 0) return ANYTHING;
      return choices.length > 1 ? nullable(typeOf(only, name)) : typeOf(only, name);
    }

    if (schema.type === "array")
      return `List<${typeOf(asSchema(!schema.prefixItems && schema.items), `${name}Item`)}>`;
    if (schema.type !== "object") return PRIMITIVES[String(schema.type)] ?? ANYTHING;
    if (!schema.properties) return "JsonObject";
    if (Object.keys(schema.properties).length === 0) return "Empty";

    if (!declarations.has(name)) {
      // Set first, for a type that contains itself.
      declarations.set(name, "");
      declarations.set(name, `@Serializable\n${classOf(schema, name, name)}`);
    }
    return name;
  }

  function referenced(id: string): string {
    const name = pascalCase(id);
    if (declarations.has(name)) return name;
    if (resolving.has(id)) return ANYTHING;

    resolving.add(id);
    const type = typeOf(asSchema($defs[id]), name);
    resolving.delete(id);
    return type;
  }

  function classOf({ properties = {}, required = [] }: Schema, name: string, prefix: string): string {
    const fields = Object.entries(properties).map(([key, value]) => {
      const type = typeOf(asSchema(value), prefix + pascalCase(key));
      const rename = identifier(key) === key ? "" : `@SerialName(${quoted(key)}) `;
      return `    ${rename}val ${identifier(key)}: ${required.includes(key) ? type : `${nullable(type)} = null`},\n`;
    });
    return fields.length > 0 ? `data class ${name}(\n${fields.join("")})` : `data object ${name}`;
  }

  /** A union whose members differ in `type`. */
  function sealed(name: string): void {
    const union = asSchema($defs[name]);
    const members = (union.oneOf ?? union.anyOf ?? []).map(asSchema).map((member) => {
      const { type, ...properties } = member.properties ?? {};
      const tag = String(asSchema(type).const);
      const body = classOf({ ...member, properties }, pascalCase(tag), name + pascalCase(tag));
      return `@Serializable\n@SerialName(${quoted(tag)})\n${body} : ${name}`.replace(/^/gm, "    ");
    });
    declarations.set(name, `@Serializable\nsealed interface ${name} {\n${members.join("\n\n")}\n}`);
  }

  return { typeOf, sealed, declarations: () => [...declarations.values()] };
}

function nullable(type: string): string {
  return type.endsWith("?") ? type : `${type}?`;
}
