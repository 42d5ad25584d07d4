import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const files = {
  "src/backoff.py": "import time\n\ndef retry_request(send):\n    return send()\n",
  "src/main.py": "run(retry_request)  # retry \x1b[2J\n",
};

test("axle search builds the index and prints ranked hits", async () => {
  const { run, workspace } = await setUp({ files });
  const json = await run(["search", "retrying", "requests", "--json", "--limit", "1"]);
  expect(JSON.parse(json.stdout)).toEqual({
    hits: [{ path: join(workspace, "src/backoff.py"), startLine: 1, endLine: 4, score: expect.any(Number) }],
  });

  const { code, stdout, stderr } = await run(["search", "retry_request"]);
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^src.backoff\.py:1-4\n +3 {2}def retry_request\(send\):\nsrc.main\.py:1-1\n/);
  expect(stdout).not.toContain("\x1b");
});

test("axle index counts the files, and a search needs a query and a sound limit", async () => {
  const { run } = await setUp({ files });
  expect((await run(["index"])).stdout).toMatch(/^Indexed 2 files/);
  expect(await run(["search"])).toMatchObject({ code: 2, stderr: expect.stringContaining("Say what") });
  expect(await run(["search", "x", "--limit", "0"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--limit"),
  });
});

test("a paused index builds nothing and answers with what it has, until it may go on", async () => {
  const { serve, home, workspace } = await setUp({ files });
  const axle = await serve();
  const states = [];
  axle.on("index/progress", ({ state }) => states.push(state));
  const count = async (query) => (await axle.request("index/search", { query })).hits.length;

  expect((await axle.request("index/status", {})).roots).toMatchObject([{ root: workspace, state: "idle" }]);
  await axle.request("index/pause", {});
  const built = axle.request("index/build", {});
  expect(await count("retry")).toBe(0);
  expect(existsSync(join(home, "cache", "index"))).toBe(false);

  await axle.request("index/pause", { paused: false });
  expect((await built).roots).toMatchObject([{ state: "ready", files: 2, indexed: 2 }]);
  expect([states[0], states.at(-1)]).toEqual(["paused", "ready"]);

  await axle.request("index/pause", {});
  writeFiles(workspace, { ".axleignore": "main.py", "new.py": "retry" });
  expect(await count("main")).toBe(0);
  expect((await axle.request("index/status", {})).roots[0].state).toBe("paused");
});

test("codebase_search finds what the agent just wrote, and nothing that a rule denies", async () => {
  const { run, lastSent } = await setUp({
    files,
    config: { permissions: { deny: ["read_file(src/backoff.py)"] } },
    script: [
      { calls: [{ name: "codebase_search", args: { query: "jitter" } }] },
      {
        calls: [
          { name: "write_to_file", args: { path: "new.py", content: "def add_jitter():\n    pass\n" } },
        ],
      },
      { calls: [{ name: "codebase_search", args: { query: "retry with jitter" } }] },
      { text: "Done." },
    ],
  });
  expect((await run(["run", "--yes", "Look."])).code).toBe(0);
  expect(lastSent(1)).toContain("Nothing found");
  expect(lastSent(3)).toContain("new.py:1-2\n  1: def add_jitter():");
  expect(lastSent(3)).not.toContain("backoff");
});
