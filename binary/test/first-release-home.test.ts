import { Database } from "bun:sqlite";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const TASK = "65f3d9fb0d54";

// The first release wrote these files. Never change them to make this pass: add a migration.
test.skipIf(process.platform === "win32")(
  "a home from the first release has its tasks, checkpoints, keys and trust",
  async () => {
    const axle = await setUp({
      script: ["Going on."],
      files: {
        "greet.txt": "Grüß dich, world\n",
        "new.txt": "made\n",
        ".axle/config.yaml": "language: English\n",
      },
      modelConfig: { apiKey: `\${{ secrets.DEMO_KEY }}` },
    });
    const root = realpathSync(axle.workspace);
    const stored = (name: string) =>
      readFileSync(join(import.meta.dirname, "first-release-home", name), "utf8").replaceAll(
        "WORKSPACE",
        root,
      );
    for (const name of ["axle", "checkpoints"]) {
      using db = new Database(join(axle.home, `${name}.db`));
      db.run(stored(`${name}.sql`));
    }
    const folder = `${basename(root)}-${Bun.CryptoHasher.hash("sha256", root, "hex").slice(0, 24)}`;
    writeFiles(axle.home, {
      "secrets.json": stored("keys.json"),
      [`workspaces/${folder}/trust.json`]: stored("trust.json"),
    });

    const client = await axle.serve();
    expect((await client.request("trust/read", {})).status).toBe("trusted");
    expect((await client.request("task/list", {})).tasks).toMatchObject([
      { title: "What is greet.txt?", mode: "plan" },
      { title: "Change the greeting", status: "done", usage: { input: 7448 } },
    ]);
    expect(await client.request("task/read", { taskId: TASK })).toMatchObject({
      todos: [{ text: "Greet", status: "completed" }],
      items: [
        { type: "user", text: "Change the greeting" },
        { type: "reasoning", text: "Look first." },
        { type: "message", text: "I will read it." },
        { name: "read_file", text: "1\tHello, world" },
        { name: "replace_in_file", diff: { added: 1, removed: 1 } },
        { name: "execute_command", exitCode: 0 },
        { name: "update_todos" },
        { type: "message", text: "Changed the greeting." },
      ],
    });

    await client.request("checkpoint/undo", { taskId: TASK });
    expect([axle.read("greet.txt"), existsSync(join(root, "new.txt"))]).toEqual(["Hello, world\n", false]);

    await client.request("task/subscribe", { taskId: TASK, afterSeq: 35 });
    await client.request("turn/start", { taskId: TASK, text: "Go on" });
    expect((await client.next("turn.completed")).status).toBe("done");
    const [request] = axle.model.requests;
    expect(request?.headers.authorization).toBe("Bearer a-made-up-key");
    expect(request?.body.messages.map(({ role }) => role).join(" ")).toBe(
      `system user ${"assistant tool ".repeat(4)}assistant user`,
    );
  },
);
