import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { noEditor } from "../workspace/editor.ts";
import { workspaceOf } from "../workspace/workspace.ts";
import { applyCode } from "./apply-code.ts";

test.skipIf(process.platform === "win32")("Apply does not follow a link out of the workspace", async () => {
  const [root, outside] = [tempFolder(), join(tempFolder({ profile: "mine" }), "profile")];
  symlinkSync(outside, join(root, "notes.md"));
  const scope = { workspace: workspaceOf([root]), editor: noEditor, signal: new AbortController().signal };

  const applying = applyCode(scope, { path: "notes.md", before: "mine", after: "theirs" });
  await expect(applying).rejects.toThrow("profile is outside the workspace");
  expect(readFileSync(outside, "utf8")).toBe("mine");
});
