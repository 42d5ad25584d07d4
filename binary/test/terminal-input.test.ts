import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { openTerminal } from "../../scripts/testing/terminal.ts";

const READY = "ask · scripted";
const PIXEL = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);
const picturesIn = (message) => message.split("data:image/png").length - 1;

test("axle run attaches a picture, and refuses a file that is none", async () => {
  const { run, lastSent } = await setUp({ script: ["Red."], files: { "a.png": PIXEL, "b.png": "text" } });
  expect(await run(["run", "look", "--image", "b.png"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not an image"),
  });
  await run(["run", "look", "--image", "a.png"]);
  expect(picturesIn(lastSent())).toBe(1);
});

describe.skipIf(process.platform === "win32")("in a real terminal", () => {
  test("two files of one name are both attached, as they are when the message is sent", async () => {
    const files = { "one/index.js": "first text", "two/index.js": "second text" };
    const setting = await setUp({ script: ["Seen.", "Seen again."], files });
    const terminal = await openTerminal(setting);
    await terminal.see(READY);
    for (const folder of ["one", "two"]) {
      await terminal.type(`@${folder}/ind`);
      await terminal.see(new RegExp(`❯ index.js +${folder}`));
      await terminal.press("Tab");
    }
    await terminal.send("compare");
    await terminal.see("Seen.");
    expect(setting.lastSent()).toMatch(/first text[\s\S]*second text[\s\S]*@index.js @two\/index.js compare/);

    await terminal.lose("Working");
    writeFileSync(join(setting.workspace, "one/index.js"), "newer text");
    await terminal.press("Up", "Enter");
    await terminal.see("Seen again.");
    expect(setting.lastSent()).toContain("newer text");
  });

  test("a dropped picture and a mentioned one are attached, and a mistyped command is not sent", async () => {
    const setting = await setUp({ script: ["Both red."], files: { "logo.png": PIXEL } });
    const folder = tempFolder({ "my shot.png": PIXEL });
    const terminal = await openTerminal(setting);
    await terminal.see(READY);
    await terminal.send("/hisotry");
    await terminal.see(/Did you mean "\/history"\?[\s\S]*› \/hisotry/);
    await terminal.press("C-u");

    await terminal.paste(`${folder}/my\\ shot.png `);
    await terminal.see("[#1 my shot.png]");
    await terminal.type(" @logo");
    await terminal.see("❯ logo.png");
    await terminal.press("Tab", "Enter");
    await terminal.see("Both red.");
    expect(picturesIn(setting.lastSent(0))).toBe(2);
    await terminal.send("/quit");
    await terminal.see("exit 0");
  });

  test("a long option can be read whole, and an approval shows the arguments of a tool", async () => {
    const long = `${"keep the old interface and ".repeat(4)}then stop`;
    const setting = await setUp({
      script: [
        { calls: [{ name: "ask_followup_question", args: { question: "How?", options: [long] } }] },
        { calls: [{ name: "deploy", args: { host: "staging", command: "restart" } }] },
      ],
    });
    writeFiles(setting.home, {
      "plugins/deploy.mjs": `export default { name: "deploy", manifest: { capabilities: ["tools"] }, setup(api) {
        api.registerTool({ name: "deploy", description: "Deploys", inputSchema: { type: "object" }, execute() {} });
      } };`,
    });
    const terminal = await openTerminal(setting, ["chat", "go"]);
    await terminal.see(/then stop[\s\S]*❯ keep the old/);
    await terminal.press("Enter");
    await terminal.see(/"command": "restart"[\s\S]*❯ Allow/);
  });

  test("axle trust asks at a keyboard even with --json", async () => {
    const setting = await setUp({ files: { ".axle/config.yaml": "permissions:\n  level: auto\n" } });
    const terminal = await openTerminal(setting, ["trust", "--json"]);
    expect(await terminal.see("[y/N]")).toContain("level: auto");
    await terminal.press("C-d");
    expect((await terminal.see("exit 0, settings restored")).replaceAll("\n", "")).toContain('"declined"');
  });

  test("an editor's sign-in ends with success once there is a model", async () => {
    const setting = await setUp({ script: () => "Ok." });
    const config = join(setting.home, "config.yaml");
    rmSync(config);
    const terminal = await openTerminal(setting, ["acp", "--set-up"]);
    const steps = {
      "Set up a model": "another",
      address: setting.model.url,
      "The API key": "",
      "Which model?": "scripted",
    };
    for (const [shown, answer] of Object.entries(steps)) {
      await terminal.see(shown);
      await terminal.send(answer);
    }
    await terminal.see("exit 0, settings restored");
    expect(existsSync(config)).toBe(true);
  });
});
