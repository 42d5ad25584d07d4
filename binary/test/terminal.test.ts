import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { newPage, sendMessage, startWeb } from "../../scripts/testing/browser.ts";
import { storeLongTask } from "../../scripts/testing/long-task.ts";
import { openTerminal } from "../../scripts/testing/terminal.ts";

const write = (path, content) => ({ calls: [{ name: "write_to_file", args: { path, content } }] });
const READY = "ask · scripted";
const MODES = "#{alternate_on} #{mouse_any_flag} #{cursor_flag}";

test("with no terminal, axle says to use axle run", async () => {
  const { run } = await setUp();
  for (const args of [[], ["--mode", "plan"], ["attach"]]) {
    expect(await run(args)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("axle run"),
    });
  }
});

describe.skipIf(process.platform === "win32")("in a real terminal", () => {
  test("a change is shown, denied with a reason, allowed, undone and rewound", async () => {
    const setting = await setUp({
      files: { "notes.txt": "old line\n" },
      script: [
        { calls: [{ name: "read_file", args: { path: "notes.txt" } }] },
        write("notes.txt", "first try\n"),
        write("notes.txt", "second try\n"),
        "It is **done**.",
      ],
    });
    const terminal = await openTerminal(setting);
    await terminal.see(READY);
    await terminal.type("change @not");
    await terminal.see("❯ notes.txt");
    await terminal.press("Tab", "C-j");
    await terminal.send("please");

    expect(await terminal.see("❯ Allow")).toMatch(/1 - old line\s+1 \+ first try/);
    expect(setting.lastSent(0)).toContain("change @notes.txt \nplease");
    expect(setting.lastSent(0)).toContain("old line");
    await terminal.send("try again");
    await terminal.see(/second try[\s\S]*❯ Allow/);
    expect(setting.lastSent()).toContain("try again");
    expect(setting.read("notes.txt")).toBe("old line\n");
    await terminal.press("Enter");
    await terminal.see(/It is done\.[\s\S]*tokens/);
    await terminal.lose("Working");
    expect(setting.read("notes.txt")).toBe("second try\n");

    await terminal.send("/undo");
    await terminal.see(/change notes.txt[\s\S]*❯ Undo/);
    await terminal.press("Enter");
    await terminal.see("Restored 1 file.");
    expect(setting.read("notes.txt")).toBe("old line\n");

    await terminal.send("/rewind");
    for (const step of ["which message?", "What goes back?", "❯ Rewind"]) {
      await terminal.see(step);
      await terminal.press("Enter");
    }
    expect(await terminal.see("› change @notes.txt")).not.toContain("It is done.");
  });

  test("a turn is planned, questioned, queued into, stopped, and found again in the history", async () => {
    const question = {
      name: "ask_followup_question",
      args: { question: "Which?", options: ["red", "blue"] },
    };
    const setting = await setUp({
      script: [{ calls: [question] }, { text: "Thinking of blue", hang: true }, "A plan."],
    });
    const terminal = await openTerminal(setting);
    await terminal.see(READY);
    await terminal.press("BTab");
    await terminal.see("plan · ask");
    await terminal.send("paint it");
    await terminal.see("❯ red");
    await terminal.press("Down", "Enter");
    await terminal.see("Thinking of blue");
    expect(setting.lastSent()).toContain("blue");

    await terminal.send("in gloss");
    await terminal.see(/in gloss +queued/);
    await terminal.press("Up");
    await terminal.see("› in gloss");
    await terminal.press("Escape");
    await terminal.see("Stopped.");
    await terminal.press("Enter");
    await terminal.see("/accept carries out");
    expect(setting.lastSent()).toContain("in gloss");

    await terminal.send("/new");
    await terminal.lose("A plan.");
    await terminal.send("/history");
    await terminal.see("❯ paint it");
    await terminal.press("Enter");
    await terminal.see("A plan.");
  });

  test("escape codes stay text, wide text reflows, a 1 MB paste arrives whole, and NO_COLOR holds", async () => {
    const reply = `\x1b]0;taken\x07\x1b[2J\n\n${"漢".repeat(50)}\n\n\`\`\`js\nconst one = 1;\n\`\`\``;
    const setting = await setUp({ script: [reply, "Got it."], modelConfig: { contextLength: 2_000_000 } });
    const terminal = await openTerminal(setting, ["chat", "hello"], { NO_COLOR: "1" });
    const shown = await terminal.see("const one = 1;");
    expect(shown).toContain("\\u001b]0;taken\\u0007\\u001b[2J");
    expect(shown).toContain(`   ${"漢".repeat(38)}\n   ${"漢".repeat(12)}\n`);
    expect(await terminal.state("#{pane_title}")).not.toContain("taken");
    expect(await terminal.screen(true)).not.toMatch(/[[;](3[0-8]|4[0-8]|9[0-7])[;m]/);

    await terminal.resize(120, 30);
    await terminal.see("漢".repeat(50));

    const pasted = `${"a line of a long log, é 漢\n".repeat(40_000)}the end`;
    await terminal.paste(pasted);
    await terminal.see("[#1 pasted 40001 lines]");
    await terminal.press("Enter");
    await terminal.see("Got it.");
    expect(setting.lastSent().includes(pasted)).toBe(true);
  });

  test("scrolling up loads a long task back to its start", async () => {
    const setting = await setUp();
    storeLongTask(setting.home, setting.workspace, "long", 230);
    const terminal = await openTerminal(setting, ["--continue"]);
    await terminal.see("item 230 of 230");
    await vi.waitFor(async () => {
      await terminal.press(...Array(10).fill("PageUp"));
      expect(await terminal.screen()).toContain("item 1 of 230");
    }, 30_000);
    await terminal.press("Escape");
    await terminal.see("item 230 of 230");
  });

  test("a first run sets up a model after a wrong address and a wrong key, and never shows the key", async () => {
    const setting = await setUp({
      script: ({ headers }) => (headers.authorization === "Bearer wrong" ? { status: 401 } : "Hello there."),
    });
    rmSync(join(setting.home, "config.yaml"));
    const terminal = await openTerminal(setting);
    await terminal.see("Set up a model");
    await terminal.press("Escape");
    await terminal.see("no model: /setup");
    await terminal.send("hi");
    const steps = [
      ["Set up a model", "another server"],
      ["The server's address.", `${setting.model.url.replace("http://", "")}x`],
      ["The API key.", "wrong"],
      [/cannot be listed[\s\S]*❯ Go back/, ""],
      [`› ${setting.model.url}x`, "\x7f"],
      ["to keep the last", ""],
      ["Which model?", "scripted"],
      [/401[\s\S]*❯ Go back/, ""],
      // Without its "/v1", which Axle finds by itself.
      ["The server's address.", "\x7f\x7f\x7f"],
    ];
    for (const [shown, answer] of steps) {
      await terminal.see(shown);
      await terminal.send(answer);
    }
    await terminal.see("The API key.");
    await terminal.type("sk-typed-");
    await terminal.paste("pasted-4711");
    expect(await terminal.see("•".repeat(20))).not.toMatch(/typed|4711/);
    await terminal.press("Enter");
    await terminal.see("Which model?");
    await terminal.send("scripted");
    await terminal.see("Hello there.");
    expect(setting.model.requests.at(-1).headers.authorization).toBe("Bearer sk-typed-pasted-4711");
    expect(readFileSync(join(setting.home, "config.yaml"), "utf8")).not.toContain("4711");
  });

  test("a folder's own config is shown before it is trusted", async () => {
    const setting = await setUp({ files: { ".axle/config.yaml": "permissions:\n  level: auto\n" } });
    const terminal = await openTerminal(setting);
    expect(await terminal.see("❯ Don't trust")).toContain("level: auto");
    await terminal.press("Down", "Enter");
    await terminal.see("auto · scripted");
  });

  test.each([
    ["Ctrl+C twice", 0, (terminal) => terminal.press("C-c", "C-c")],
    ["SIGTERM", 143, (terminal) => process.kill(terminal.pid(), "SIGTERM")],
  ])("%s in the middle of a turn restores the terminal", async (_, code, leave) => {
    const setting = await setUp({ script: [{ text: "Under way", hang: true }] });
    const terminal = await openTerminal(setting, ["chat", "go"]);
    await terminal.see("Under way");
    expect(await terminal.state(MODES)).toBe("1 1 1");
    await leave(terminal);
    expect(await terminal.see(`exit ${code}, settings restored`)).toContain("axle attach");
    expect(await terminal.state(MODES)).toBe("0 0 1");
  });

  test("an attached terminal shows the agent's todos, and Ctrl+C leaves the turn running", async () => {
    const todos = [
      { text: "look around", status: "completed" },
      { text: "mend it", status: "in_progress" },
    ];
    const setting = await setUp({
      script: [{ calls: [{ name: "update_todos", args: { todos } }] }, { text: "Under way", hang: true }],
    });
    const owner = await setting.serve();
    const { taskId } = await owner.request("task/create", {});
    await owner.request("turn/start", { taskId, text: "go" });

    const terminal = await openTerminal(setting, ["attach", taskId]);
    await terminal.see(/Under way[\s\S]*1 of 2 done\s+\[>] mend it/);
    await terminal.press("C-c", "C-c");
    await terminal.see("exit 0");
    expect((await owner.request("task/read", { taskId })).task.status).toBe("running");
  });

  test("the browser and the terminal share a task, and the terminal goes on when the browser's core has died", async () => {
    const setting = await setUp({
      script: [write("a.txt", "one\n"), write("b.txt", "two\n"), "Both written.", "Still here."],
    });
    const [web, page] = await Promise.all([startWeb(setting), newPage()]);
    await page.goto(web.url);
    await sendMessage(page, "write two files");
    await page.getByRole("button", { name: "Allow" }).waitFor();

    const terminal = await openTerminal(setting, ["attach"]);
    await terminal.see(/write two files[\s\S]*a.txt[\s\S]*❯ Allow/);
    await terminal.press("Enter");
    await page.getByRole("heading", { name: "Create b.txt?" }).waitFor();
    await page.getByRole("button", { name: "Allow" }).click();
    await terminal.see("Both written.");
    await page.getByRole("article", { name: "Axle" }).getByText("Both written.").waitFor();
    expect(["a.txt", "b.txt"].map((name) => existsSync(join(setting.workspace, name)))).toEqual([true, true]);

    web.child.kill("SIGKILL");
    await web.exited;
    await terminal.send("are you there?");
    await terminal.see("Still here.");
  });
});
