import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { configJsonSchema } from "./json-schema.ts";

const MODEL = "models:\n  - name: a\n    provider: openai\n    model: m\n";

test.each([
  [true, `name: Mine\nshared: {provider: x}\n${MODEL}    chatOptions: {}\n  - uses: owner/block`],
  [true, `${MODEL}    apiBase: \${{ secrets.A }}\n    contextLength: \${env:N}`],
  [true, "rules: [Be brief, {rule: No any, globs: '*.ts'}]\npermissions:\n  deny:"],
  [false, `${MODEL}    apikey: x`],
  [false, `${MODEL}    roles: [chatter]`],
  [false, "models:\n  - name: a"],
  [false, "permissions: {level: always}"],
])("an editor's verdict is %s for %j", (isValid, text) => {
  expect(z.fromJSONSchema(configJsonSchema()).safeParse(parse(text)).success).toBe(isValid);
});
