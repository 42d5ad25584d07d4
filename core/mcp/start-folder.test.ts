import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { decideTrust } from "../permissions/trust.ts";
import { awayFromUntrusted } from "./start-folder.ts";

test("a package runner starts outside the workspace until that is trusted", () => {
  const [home, root] = [tempFolder(), tempFolder()];
  const config = { name: "files", command: "npx", args: ["-y", "@scope/files", "."] };
  expect(awayFromUntrusted(config, home, root)).toMatchObject({
    cwd: join(home, "mcp"),
    args: ["-y", "@scope/files", root],
  });
  expect(awayFromUntrusted({ ...config, command: "docker" }, home, root).cwd).toBeUndefined();

  decideTrust(home, root, true);
  expect(awayFromUntrusted(config, home, root)).toBe(config);
});
