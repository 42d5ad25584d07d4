import { expect, test } from "vitest";
import { presetAt } from "./presets.ts";

test("a vendor is known at each of its hosts, and at no host that only starts like one", () => {
  expect(presetAt("https://api.moonshot.cn/v1")?.id).toBe("moonshot");
  expect(presetAt("https://api.moonshot.ai/v1")?.id).toBe("moonshot");
  expect(presetAt("https://codestral.mistral.ai/v1")?.id).toBe("mistral");
  expect(presetAt("https://api.moonshot.ai.example/v1")).toBeUndefined();
});
