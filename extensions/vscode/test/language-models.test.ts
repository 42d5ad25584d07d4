import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { expect, onTestFinished, test } from "vitest";
import { vsixPath } from "../../../scripts/package-vscode.ts";
import { launchChromium } from "../../../scripts/testing/chromium.ts";
import { startCodeServer } from "../../../scripts/testing/code-server.ts";
import { canRunCodeServer, codeServerProgram } from "../../../scripts/testing/code-server-install.ts";
import { EditorWindow, PATIENCE_MS } from "../../../scripts/testing/code-server-window.ts";
import { writeFiles } from "../../../scripts/testing/temp-folder.ts";

test.skipIf(!canRunCodeServer)(
  "another extension's model runs a task with a tool, and its context provider answers @",
  { timeout: 150_000 },
  async () => {
    const [browser, server] = await Promise.all([launchChromium(), startCodeServer({ vsix: vsixPath })]);
    onTestFinished(async () => {
      await browser.close();
      await server.close();
    });

    const { folder } = server;
    const packagePath = join(folder, "model.vsix");
    const cwd = join(import.meta.dirname, "fixtures", "model-extension");
    await createVSIX({
      cwd,
      packagePath,
      dependencies: false,
      allowMissingRepository: true,
      skipLicense: true,
    });
    const places = ["--user-data-dir", join(folder, "data"), "--extensions-dir", join(folder, "extensions")];
    await promisify(execFile)(
      codeServerProgram.node,
      [codeServerProgram.entry, ...places, "--install-extension", packagePath],
      {
        env: { HOME: folder, EXTENSIONS_GALLERY: "{}" },
      },
    );

    writeFiles(server.home, {
      "config.yaml": "models: [{ name: Echo, provider: vscode, model: test/echo }]",
    });
    writeFiles(folder, { "project/a.txt": "plum\n" });
    const window = await EditorWindow.open(browser, server, join(folder, "project"));
    await window.command("Axle: New Task");
    await window.send("Read a.txt");

    await expect
      .poll(() => window.gui.locator("body").innerText(), { timeout: PATIENCE_MS })
      .toMatch(/The model got:.*plum/s);

    await window.gui.getByRole("textbox", { name: "Message" }).pressSequentially("@orch");
    await window.gui.getByRole("option", { name: /Orchard/i }).click();
    await window.gui.getByRole("option", { name: /Quince/ }).click();
    await window.gui.getByText("Picked q").waitFor();
  },
);
