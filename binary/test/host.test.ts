import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { HostHandlers } from "../../protocol/client.ts";
import type { ToolItem } from "../../protocol/items.ts";
import type { Diagnostic } from "../../protocol/methods/host.ts";
import { type SettingOptions, setUp, type TestClient } from "../../scripts/testing/axle.ts";
import type { Reply } from "../../scripts/testing/scripted-model.ts";

const edit = (path: string, search: string, replace: string): Reply => ({
  calls: [{ name: "replace_in_file", args: { path, edits: [{ search, replace }] } }],
});
const shell = (command: string): Reply => ({ calls: [{ name: "execute_command", args: { command } }] });

async function begin(client: TestClient, yes = true): Promise<string> {
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "go", yes });
  return taskId;
}

describe("after an edit", () => {
  /** A host whose checker objects to each `bad(NAME)` in the files that it has open. */
  async function withChecker(options: SettingOptions, open: string[], unsaved: string[] = []) {
    const setting = await setUp(options);
    const full = (name: string) => join(setting.workspace, name);
    const tabs = new Set(open.map(full));
    const check = (path: string): Diagnostic[] =>
      readFileSync(path, "utf8")
        .split("\n")
        .flatMap((text, at) => {
          const name = /bad\((\w+)\)/.exec(text)?.[1];
          return name
            ? [{ path, line: at + 1, severity: "error" as const, message: `'${name}' is bad.` }]
            : [];
        });
    const client = await setting.serve({
      "host/openFiles": () => ({ paths: [...tabs], unsaved: unsaved.map(full) }),
      "host/diagnostics"({ edited = [] }) {
        for (const path of edited) tabs.add(path);
        return { diagnostics: [...tabs].flatMap(check) };
      },
    });
    await begin(client);
    expect((await client.next("turn.completed")).status).toBe("done");
    return setting;
  }

  test("the model hears once of a new problem, and not of an old one that moved", async () => {
    const script = [edit("a.js", "top", "bad(x)\nbad(y)"), shell("true"), "Done."];
    const { lastSent } = await withChecker({ files: { "a.js": "top\nbad(x)\n" }, script }, ["a.js"]);

    expect(lastSent(1)).toContain(
      "since your edit:\na.js:1 error: 'x' is bad.\na.js:2 error: 'y' is bad.\n<",
    );
    expect(lastSent(2)).not.toContain("is bad");
  });

  test("in a file that nobody had checked, only problems that touch the edit count as new", async () => {
    const files = { "a.js": "bad(old)\n\nimport gone\n\nbad(gone)\n" };
    const { lastSent } = await withChecker(
      { files, script: [edit("a.js", "import gone", "//"), "Done."] },
      [],
    );

    expect(lastSent()).toContain("a.js:5 error: 'gone' is bad.");
    expect(lastSent()).not.toContain("'old'");
  });

  test("a flood of problems is cut short", async () => {
    const many = Array.from({ length: 500 }, (_, at) => `bad(n${at})`).join("\n");
    const script = [edit("a.js", "top", many), "Done."];
    const { lastSent } = await withChecker({ files: { "a.js": "top\n" }, script }, ["a.js"]);

    expect(lastSent()).toContain("a.js:10 error: 'n9' is bad.\nand 490 more");
  });

  test("errors elsewhere count, but not in secrets files or where the user is typing", async () => {
    const files = { "a.js": "top\n", "b.js": "", "typing.js": "", ".env": "" };
    const script = [edit("a.js", "top", "x"), shell("echo 'bad(z)' | tee b.js typing.js .env"), "Done."];
    const { lastSent } = await withChecker({ files, script }, Object.keys(files), ["typing.js"]);

    expect(lastSent()).toContain("since your edit:\nb.js:1 error: 'z' is bad.\n<");
  });

  test("the model is shown what a formatter changed, and may then write the file without reading it", async () => {
    const write = { calls: [{ name: "write_to_file", args: { path: "a.js", content: "last\n" } }] };
    const script = [edit("a.js", "top", "a=1"), shell("echo 'a = 1;' > a.js"), write, "Done."];
    const { lastSent, read } = await withChecker({ files: { "a.js": "top\n" }, script }, []);

    expect(lastSent(2)).toContain("by a command, a formatter or the user:\n@@ -1,1 +1,1 @@\n-a=1\n+a = 1;");
    expect(read("a.js")).toBe("last\n");
  });

  test("what the user adds to a secrets file that the agent edited is not passed on", async () => {
    const setting = await setUp({
      files: { ".env": "KEY=\n" },
      script(_, index) {
        if (index === 1) writeFileSync(join(setting.workspace, ".env"), "TOKEN=hunter2\n");
        return (
          [edit(".env", "KEY", "TOKEN"), { calls: [{ name: "list_files", args: { path: "." } }] }][index] ??
          "Done."
        );
      },
    });
    const client = await setting.serve();
    const taskId = await begin(client, false);
    const { approvalId } = await client.next("approval.requested");
    await client.request("approval/answer", { taskId, approvalId, decision: "allow" });
    await client.next("turn.completed");

    expect(setting.lastSent()).toContain("read again before editing: .env");
    expect(setting.model.requests.at(-1)?.raw).not.toContain("hunter2");
  });

  test("an editor that fails to give diagnostics does not fail the edit", async () => {
    const setting = await setUp({ files: { "a.js": "top\n" }, script: [edit("a.js", "top", "x"), "Done."] });
    const client = await setting.serve({ "host/diagnostics": () => Promise.reject(new Error("busy")) });
    await begin(client);

    expect((await client.next("turn.completed")).status).toBe("done");
    expect(setting.read("a.js")).toBe("x\n");
  });
});

test("diff/read gives whole texts of a proposed and a made change, and excerpts once the file has moved on", async () => {
  const lines = Array.from({ length: 20 }, (_, at) => `line ${at}.`);
  const before = lines.join("\n");
  const after = before.replace("line 10.", "ten");
  const setting = await setUp({
    files: { "a.txt": lines.join("\r\n") },
    script: [edit("a.txt", "line 10.", "ten"), "Done."],
  });
  const client = await setting.serve();
  const taskId = await begin(client, false);
  const { approvalId, itemId } = await client.next("approval.requested");
  const read = () => client.request("diff/read", { taskId, itemId });
  expect(await read()).toMatchObject({ before, after, proposed: true, partial: false });

  await client.request("approval/answer", { taskId, approvalId, decision: "allow" });
  await client.next("turn.completed");
  expect(await read()).toMatchObject({ before, after, proposed: false, partial: false });

  writeFileSync(join(setting.workspace, "a.txt"), "something else");
  expect(await read()).toMatchObject({ after: expect.stringContaining("line 9.\nten\n"), partial: true });
  await expect(client.request("diff/read", { taskId, itemId: 1 })).rejects.toThrow("no change to a file");
});

describe("a code block", () => {
  test("changes nothing until it is applied, and then keeps the file's encoding and line ends", async () => {
    const latin1 = (text: string) => Buffer.from(text, "latin1");
    const setting = await setUp({ files: { "a.py": latin1("# café crème\r\nx = 1\r\ny = 2\r\n") } });
    const client = await setting.serve();
    const bytes = () => readFileSync(join(setting.workspace, "a.py"));

    const change = await client.request("code/propose", { code: "x = 5\n", path: "a.py" });
    expect(bytes().includes("x = 1")).toBe(true);
    await client.request("code/apply", change);
    expect(bytes()).toEqual(latin1("# café crème\r\nx = 5\r\ny = 2\r\n"));
  });

  test("is refused with no file, outside the workspace, with a gap in it, or once the file has changed", async () => {
    const setting = await setUp({ files: { "a.js": "function f() {\n  one();\n}\n" } });
    const client = await setting.serve();
    const propose = (code: string, path?: string) => client.request("code/propose", { code, path });

    await expect(propose("x")).rejects.toThrow("names no file");
    await expect(propose("x", "../a.js")).rejects.toThrow("outside the workspace");
    await expect(propose("function f() {\n  // ... existing code ...\n  two();\n}", "b.js")).rejects.toThrow(
      "leaves something out",
    );
    const change = await propose("function g() {}", "a.js");
    writeFileSync(join(setting.workspace, "a.js"), "mine\n");
    await expect(client.request("code/apply", change)).rejects.toThrow("has changed since");
    expect(setting.read("a.js")).toBe("mine\n");
  });
});

describe.skipIf(process.platform === "win32")("a command under a host with terminals", () => {
  const host: HostHandlers = { "host/terminalText": () => null };

  async function start(command: string) {
    const setting = await setUp({ script: [shell(command), "Done."] });
    const client = await setting.serve(host);
    const taskId = await begin(client);
    const { item } = await client.next("item.started", (event) => "commandId" in event.item);
    return { ...setting, client, command: { taskId, commandId: (item as ToolItem).commandId ?? 0 } };
  }

  test("can be watched, resized and typed into", async () => {
    const { client, command, lastSent } = await start(
      'read -p "Name? " name; echo "Hi $name, $(stty size)"; exit 3',
    );
    let output = "";
    client.on("command/output", ({ data }) => {
      output += data;
    });
    const watching = client.request("command/watch", command);
    await expect.poll(() => output, { timeout: 30_000 }).toContain("Name? ");
    await client.request("command/resize", { ...command, columns: 71, rows: 13 });
    await client.request("command/write", { ...command, data: "Ada\r" });

    expect(await watching).toEqual({ exitCode: 3 });
    expect(output).toContain("Hi Ada, 13 71");
    await client.next("turn.completed");
    expect(lastSent()).toContain("Hi Ada");
  });

  test("gets the end of input when nobody comes to answer its prompt", async () => {
    const { client, lastSent } = await start("read name || echo nobody came");
    await client.next("turn.completed");
    expect(lastSent()).toContain("nobody came\n[Exit code 0.]");
  });

  test("is left running when it waits for single keys and nobody watches", async () => {
    const { client, lastSent } = await start("stty raw; echo Press q; sleep 600");
    await client.next("turn.completed");
    expect(lastSent()).toContain("Commands still running: 1 (stty raw");
  });
});
