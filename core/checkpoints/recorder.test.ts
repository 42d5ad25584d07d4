import { randomBytes } from "node:crypto";
import { statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Editor } from "../workspace/editor.ts";
import { noEditor } from "../workspace/editor.ts";
import { latestIn } from "./latest.ts";
import { prune } from "./prune.ts";
import { scan } from "./scan.ts";
import { uncopiedIn } from "./snapshot.ts";
import { COMMIT, openRecorder, workbench } from "./test/workbench.ts";
import { MAX_FILE_BYTES } from "./version.ts";

const LINES = "one\ntwo\nthree\nfour\nfive\n";

describe.skipIf(process.platform === "win32")("undo", () => {
  test.each([
    ["no repository", "true"],
    ["a repository", COMMIT],
    ["nested repositories", `(cd lib && ${COMMIT}) && ${COMMIT}`],
  ])("brings back bytes, modes, links and folders in %s, and can be redone", async (_, prepare) => {
    const w = workbench({
      "a.txt": "a\r\nb\n",
      "lib/deep/b.sh": "b",
      "lib/c": "c",
      "was-file": "f",
      "was-dir/x": "x",
    });
    w.shell(
      `printf '\\377\\376\\0\\1' > bin; chmod 750 lib/deep/b.sh; chmod 400 lib/c; ln -s a.txt link; mkdir -m 700 empty; ${prepare}`,
    );
    const before = w.state();

    await w.command(`echo more >> a.txt; echo x >> bin; rm -r lib/deep; chmod 644 lib/c; echo d > lib/c; rmdir empty
      ln -sf bin link; mkdir -p new/inner; touch 'new/inner/é x'; rm was-file; mkdir was-file; touch was-file/y
      rm -r was-dir; ln -s lib was-dir`);
    const after = w.state();
    await w.undo();
    expect(w.state()).toEqual(before);
    await w.redo();
    expect(w.state()).toEqual(after);
    expect(w.warnings).toEqual([]);
  });

  test("keeps what the user changed since, in the same file and in others", async () => {
    const w = workbench({ "a.txt": LINES, "b.txt": "b" });
    await w.write("a.txt", LINES.replace("two", "TWO"));
    await w.write("new/c.txt", "c");
    w.shell("sed -i.old s/three/3/ a.txt; rm a.txt.old; echo mine > b.txt; chmod +x a.txt");

    expect(await w.undo()).toEqual([
      { path: "a.txt", action: "modify" },
      { path: "new/c.txt", action: "delete" },
    ]);
    expect(Object.keys(w.state()).sort()).toEqual(["a.txt", "b.txt"]);
    expect([w.read("a.txt"), w.read("b.txt")]).toEqual([LINES.replace("three", "3"), "mine\n"]);
    expect(statSync(join(w.root, "a.txt")).mode & 0o100).toBe(0o100);
  });

  test("shows a conflict and leaves the file; overwriting it can be taken back", async () => {
    const w = workbench({ "a.txt": LINES });
    await w.write("a.txt", LINES.replace("two", "agent"));
    await w.write("made.txt", "agent\n");
    writeFileSync(join(w.root, "a.txt"), LINES.replace("two", "user"));
    w.shell("echo user >> made.txt");
    const mine = w.state();

    const [first, second] = await w.undo();
    expect(first?.diff?.patch).toContain("-user\n+two\n");
    expect([first?.action, second?.action]).toEqual(["conflict", "conflict"]);
    expect(w.state()).toEqual(mine);

    await w.undo("overwrite");
    expect([Object.keys(w.state()), w.read("a.txt")]).toEqual([["a.txt"], LINES]);
    await w.redo();
    expect(w.state()).toEqual(mine);
  });

  test.each([
    ["as it grew", "one\ntwo\n", "first\nsecond\n", "one\ntwo\nco"],
    ["half-way", "one\ntwo\n", "first\nsecond\n", "fir\ntwo\ncond\n"],
    ["before it was cut", "first\nsecond\n", "one\n", "one\nt\nsecond\n"],
    ["in an undo", "one\ntwo\n", "first\nsecond\n", "onest\nsecond\n"],
  ])("mends a file that a crash left mixed %s", async (_, before, after, mixed) => {
    const { write, undo, read, root } = workbench({ f: before });
    await write("f", after);
    await Bun.write(`${root}/f`, mixed);
    expect([await undo(), read("f")]).toEqual([[{ path: "f", action: "modify" }], before]);
  });

  test("finds the task from a subfolder of its repository, and from no other", async () => {
    const w = workbench({ "sub/a": "a", "nested/b": "b" });
    await w.write("sub/a", "changed");
    expect((await latestIn(w.store, join(w.root, "sub"))).undo).toBeUndefined();
    w.shell("git init -q; git init -q nested");
    expect((await latestIn(w.store, join(w.root, "sub"))).undo).toBe("task");
    expect((await latestIn(w.store, join(w.root, "nested"))).undo).toBeUndefined();
  });

  test("goes back one turn at a time", async () => {
    const w = workbench({ a: "0" });
    for (const text of ["1", "2", "3"]) {
      w.nextTurn();
      await w.write("a", text);
    }
    const seen: string[] = [];
    for (const step of [w.undo, w.undo, w.redo, w.undo, w.undo, w.redo, w.redo, w.redo]) {
      await step();
      seen.push(w.read("a"));
    }
    expect(seen.join("")).toBe("21210123");
  });

  test("changes unsaved text in the editor, and never deletes a file from under it", async () => {
    const buffers = new Map<string, string>();
    const editor: Editor = {
      ...noEditor,
      unsavedText: async (path) => buffers.get(path),
      replaceText: async (path, expected, text) =>
        buffers.get(path) === expected && Boolean(buffers.set(path, text)),
    };
    const w = workbench({}, editor);
    const path = join(w.root, "a.txt");
    writeFileSync(path, Buffer.from(`\ufeff${LINES}`, "utf16le"));
    await w.write("a.txt", LINES.replace("one", "ône"));
    await w.write("new.txt", "new");
    buffers.set(path, `${LINES.replace("one", "ône")}typed\n`).set(join(w.root, "new.txt"), "new, typed");
    await w.write("a.txt", `${LINES.replace("one", "ône").replace("four", "4")}typed\n`);
    const disk = w.state();

    expect((await w.undo("overwrite")).map(({ action }) => action)).toEqual(["modify", "conflict"]);
    expect(buffers.get(path)).toBe(`${LINES}typed\n`);
    expect(w.state()).toEqual(disk);
  });

  test("does not write through a link that has taken a folder's place", async () => {
    const w = workbench({ "src/a": "a", "elsewhere/b": "b" });
    await w.command("rm src/a");
    w.shell("rmdir src; ln -s elsewhere src");
    expect(await w.undo()).toMatchObject([{ path: "src/a", action: "conflict" }]);
    expect(Object.keys(w.state("elsewhere"))).toEqual(["b"]);
  });
});

describe.skipIf(process.platform === "win32")("a checkpoint", () => {
  test("copies nothing that git has, even with autocrlf, but is not fooled by a filter", async () => {
    const w = workbench({
      plain: "a\n",
      crlf: "b\r\nc\r\n",
      "x.up": "lower\n",
      ".gitattributes": "*.up filter=up\ncrlf text\n",
    });
    w.shell(
      `git init -q; git config filter.up.clean 'tr a-z A-Z'; git config core.fsmonitor 'touch ran;'; ${COMMIT}; rm -f ran`,
    );
    const before = w.state();
    await w.command("true");
    expect(w.copies()).toBe(1);

    await w.command("rm plain crlf x.up");
    await w.undo();
    expect(w.state()).toEqual(before);
  });

  test("outlives its repository, and says so when it cannot", async () => {
    const w = workbench({ a: "a", b: "b", "inner/c": "c" });
    w.shell(`(cd inner && ${COMMIT}); ${COMMIT}`);
    await w.command("rm a");
    await w.command("rm -rf .git");
    await w.command("rm b");
    await w.command("rm -rf inner");

    expect(w.warnings).toEqual([expect.stringMatching(/Only git had a copy.*inner\/c/)]);
    expect((await w.undo()).map(({ path, action }) => `${action} ${path}`)).toEqual([
      "create a",
      "create b",
      "lost inner/c",
    ]);
  });

  test("works in a repository with no git installed", async () => {
    const w = workbench({ a: "a" });
    w.shell(COMMIT);
    const { PATH } = process.env;
    onTestFinished(() => void Object.assign(process.env, { PATH }));
    process.env.PATH = "";
    await w.during(() => writeFileSync(join(w.root, "a"), "b"));
    expect(w.copies()).toBe(2);
    await w.undo();
    expect(w.read("a")).toBe("a");
  });

  test("leaves out ignored files, unless they are tracked, edited by a tool or named by the command", async () => {
    const w = workbench({
      ".gitignore": "out/\n*.env\n",
      "out/big": "big",
      "out/kept": "kept",
      "a.env": "a",
      "b.env": "b",
    });
    w.shell(`git init -q; git add -f out/kept; ${COMMIT}`);
    await w.write("a.env", "edited");
    await w.command("rm b.env; for f in out/*; do echo built > $f; done");

    expect((await w.undo()).map(({ path }) => path)).toEqual(["a.env", "b.env", "out/kept"]);
    expect(["a.env", "b.env", "out/kept", "out/big"].map(w.read)).toEqual(["a", "b", "kept", "built\n"]);
  });

  test("does not take a file that stops being ignored for a new one", async () => {
    const w = workbench({ ".gitignore": "data/\n*.db\n", "data/x": "x", "sub/y.db": "y" });
    w.shell(COMMIT);
    const before = w.state();
    await w.command("echo sub > .gitignore; true");
    await w.command(": > .gitignore");
    await w.undo();
    expect(w.state()).toEqual(before);
  });

  test("with no repository skips generated folders, but not all that an archive's .gitignore hides", async () => {
    const w = workbench({ ".gitignore": "/*\n", "src/a": "a", "node_modules/m/index.js": "m" });
    await w.command("rm -r src node_modules");
    expect(await w.undo()).toEqual([{ path: "src/a", action: "create" }]);
  });

  test("names a file that is too large before the command runs, and undo leaves it", async () => {
    const w = workbench({ "huge.bin": "" });
    truncateSync(join(w.root, "huge.bin"), MAX_FILE_BYTES + 1);
    await w.during(() => {
      expect(w.warnings).toEqual([expect.stringMatching(/Too large.*huge\.bin/)]);
      w.shell("echo small > huge.bin");
    });
    expect(await w.undo()).toMatchObject([{ path: "huge.bin", action: "lost" }]);
    expect(w.read("huge.bin")).toBe("small\n");
  });

  test("stops at its limits, with small files first and deep folders last", async () => {
    const w = workbench({ "a-large": "x".repeat(200_000), small: "s", "d/e/f/g": "g" });
    const { folders, isPartial } = await scan(w.store, w.root, new Map(), undefined, {
      entries: 4,
      copied: 200_000,
    });
    expect([isPartial, folders.size, uncopiedIn(folders)]).toEqual([true, 2, [join(w.root, "a-large")]]);
  });

  test("sees a change that keeps a file's size and time", async () => {
    const w = workbench({ "sub/a": "a" });
    w.shell("touch -t 202001010000 sub/a");
    await Bun.sleep(2100);
    await w.command("true");
    await w.command("printf b > sub/a; touch -t 202001010000 sub/a");
    await w.undo();
    expect(w.read("sub/a")).toBe("a");
  });

  test("undoes a move within the workspace, but never deletes a file that was moved in from elsewhere", async () => {
    const w = workbench({ "notes.txt": "notes" });
    writeFileSync(join(w.home, "report.txt"), "the only copy");
    await Bun.sleep(2100);
    await w.command("mkdir docs; mv notes.txt ~/report.txt docs");
    expect(await w.undo()).toContainEqual(
      expect.objectContaining({ path: "docs/report.txt", action: "lost" }),
    );
    expect(Object.keys(w.state()).sort()).toEqual(["docs", "docs/report.txt", "notes.txt"]);
  });

  test("does not count another core's edit or the user's save during a command", async () => {
    const w = workbench({ shared: LINES, saved: "old", own: "old" });
    const other = openRecorder(w.home);
    await w.during(async () => {
      writeFileSync(join(w.root, "shared"), LINES.replace("one", "1"));
      await w.write("shared", LINES.replace("one", "1").replace("three", "other"), "other task", other);
      w.shell("echo six >> shared; echo new > own; echo user > saved");
      await other.noteSave(join(w.root, "saved"));
    });
    await w.undo();
    expect(["shared", "saved", "own"].map(w.read)).toEqual([
      LINES.replace("three", "other"),
      "user\n",
      "old",
    ]);
  });
});

describe("the store", () => {
  test("drops the oldest turns to stay under its limit, and the last can still be undone", async () => {
    const w = workbench({ a: "" });
    const texts = Array.from({ length: 12 }, () => randomBytes(100_000).toString("hex"));
    for (const text of texts) {
      w.nextTurn();
      await w.write("a", text);
    }
    prune(w.store, 800_000);

    expect(statSync(join(w.home, "checkpoints.db")).size).toBeLessThan(800_000);
    expect(w.store.prunedUpTo("task")).toBeGreaterThan(5);
    await w.undo();
    expect(w.read("a")).toBe(texts.at(-2));
  });

  test("deletes a task's copies with it, once no command of another task may need them", async () => {
    const w = workbench({ a: "a", b: "b" });
    await w.write("a", "secret", "gone");
    await w.during(() => {
      w.recorder.forget("gone");
      writeFileSync(join(w.root, "b"), "changed");
    });
    await w.undo();
    expect(w.read("b")).toBe("b");
    w.recorder.forget("task");
    expect(w.copies()).toBe(0);
  });
});
