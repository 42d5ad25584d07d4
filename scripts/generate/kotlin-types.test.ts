import { expect, test } from "vitest";
import { z } from "zod";
import { kotlinTypes } from "./kotlin-types.ts";

function declare(type: z.ZodType): string {
  const schema = z.toJSONSchema(z.object({ value: type }), { io: "input" });
  const types = kotlinTypes(schema.$defs ?? {});
  types.typeOf(schema, "Root");
  return types.declarations().join("\n");
}

test.each([
  ["String?,", z.string().nullable()],
  ["Long? = null,", z.int().default(1)],
  ["String,", z.enum(["a", "b"])],
  ["List<Double?>,", z.array(z.number().nullable())],
  ["List<JsonElement>,", z.tuple([z.string(), z.int()])],
  ["JsonObject,", z.record(z.string(), z.int())],
  ["JsonElement,", z.union([z.string(), z.int()])],
  ["JsonElement,", z.json()],
])("a field is declared as %s", (expected, type) => {
  expect(declare(type)).toContain(`val value: ${expected}`);
});

test("a field that Kotlin cannot name keeps its name on the wire", () => {
  const source = declare(z.object({ in: z.string(), $ref: z.string() }));
  expect(source).toContain('@SerialName("in") val _in: String');
  expect(source).toContain('@SerialName("\\$ref") val _ref: String');
});

test("a type may contain itself", () => {
  const Tree: z.ZodType = z.object({ children: z.lazy(() => z.array(Tree)) }).meta({ id: "Tree" });
  expect(declare(Tree)).toContain("data class Tree(\n    val children: List<Tree>,\n)");
});
