/** Servers bend every format, so their JSON is read a field at a time, and a wrong type counts as absent. */
export type JsonObject = Record<string, unknown>;

export function asObject(value: unknown): JsonObject | undefined {
  return typeof value === "object" && value !== null && !Array.isArray(value)
    ? (value as JsonObject)
    : undefined;
}

export function asObjects(value: unknown): JsonObject[] {
  return Array.isArray(value) ? value.filter(asObject) : [];
}

export function asText(value: unknown): string {
  return typeof value === "string" ? value : "";
}

export function asNumber(value: unknown): number | undefined {
  return typeof value === "number" && value >= 0 ? value : undefined;
}

export function parseObject(text: string): JsonObject | undefined {
  try {
    return asObject(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A call's arguments as text, whether they came as text or as a value. */
export function argumentText(value: unknown): string {
  return typeof value === "string" || value == null ? asText(value) : JSON.stringify(value);
}

/** For `JSON.stringify`. Half of a surrogate pair, left by cutting a text short, makes strict servers refuse it all. */
export function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}

/** Lays `extraBodyProperties` over a body. It goes into nested settings, such as Gemini's `generationConfig`. Null takes a field out. */
export function overlay(body: JsonObject, extra: JsonObject): JsonObject {
  const merged = Object.entries(extra).map(([key, value]) => {
    const [old, added] = [asObject(body[key]), asObject(value)];
    return [key, old && added ? overlay(old, added) : (value ?? undefined)];
  });
  return { ...body, ...Object.fromEntries(merged) };
}
