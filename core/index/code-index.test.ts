import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, onTestFinished, test } from "vitest";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { CodeIndex, LIMITS } from "./code-index.ts";
import { storeFolder } from "./store-folder.ts";

const never = new AbortController().signal;
const onPosix = test.skipIf(process.platform === "win32");

function open(root, home = tempFolder(), limits = {}) {
  const index = new CodeIndex({ root, home, limits: { ...LIMITS, ...limits } });
  onTestFinished(() => index.close());
  const store = storeFolder(home, root);
  const segments = () => readdirSync(store).map((name) => join(store, name));
  const ranked = async (query) => (await index.search(query, 1000, never)).map((hit) => hit.path);
  return {
    index,
    home,
    store,
    segments,
    ranked,
    found: async (query) => (await ranked(query)).sort(),
    stored: () =>
      segments()
        .map((path) => readFileSync(path, "latin1"))
        .join(),
  };
}

/** Until their stamps can be trusted, new files are read again by each refresh. */
async function settledFolder(files) {
  const root = tempFolder(files);
  await Bun.sleep(60);
  return root;
}

describe("ranking", () => {
  test("a definition comes before its uses, and source before tests and docs", async () => {
    const { ranked } = open(
      tempFolder({
        "a.py": "from z import RetryPolicy\nx = RetryPolicy(RetryPolicy(RetryPolicy()))\n",
        "tests/retry_policy.py": "check(RetryPolicy(), RetryPolicy())\n",
        "z.py": "class RetryPolicy:\n    pass\n",
        "notes.md": "RetryPolicy\n",
      }),
    );
    expect((await ranked("RetryPolicy")).slice(0, 2)).toEqual(["z.py", "a.py"]);
  });

  test("a question finds other forms of its words, in names of files too", async () => {
    const { ranked } = open(
      tempFolder({ "a.go": "func parseCfg() {}", "throttling/mod.rs": "fn run() {}", "c.txt": "how is the" }),
    );
    expect(await ranked("how is the configuration parsed?")).toEqual(["a.go"]);
    expect(await ranked("the throttler")).toEqual(["throttling/mod.rs"]);
  });

  test("one file does not fill the list", async () => {
    const long = `def evict_cache():\n${"    cache.evict()\n".repeat(20)}`.repeat(12);
    const { ranked } = open(tempFolder({ "a.py": long, "b.py": "def f():\n    cache.evict()\n" }));
    expect((await ranked("cache eviction")).slice(0, 4)).toContain("b.py");
  });

  test.each(["", "  ", "?!", "\0", "\ud800", "x ".repeat(40_000)])(
    "query %# finds nothing",
    async (query) => {
      expect(await open(tempFolder({ "a.py": "alpha" })).ranked(query)).toEqual([]);
    },
  );
});

describe("files of all kinds", () => {
  test("text is searchable in any script and encoding", async () => {
    const japanese = "// ユーザーの設定を読み込みます。ファイルがない場合は既定値を返します。\r\n";
    const { found } = open(
      tempFolder({
        "utf8.c": japanese,
        "sjis.c": iconv.encode(japanese, "shift_jis"),
        "utf16.c": iconv.encode(japanese, "utf16"),
        "latin.py": iconv.encode("# Vérifie que la clé a été créée\n", "windows-1252"),
        "bom.cs": "\ufeffclass ЗагрузчикФайлов {}",
      }),
    );
    expect(await found("設定")).toEqual(["sjis.c", "utf16.c", "utf8.c"]);
    expect(await found("VÉRIFIE")).toEqual(["latin.py"]);
    expect(await found("файлы")).toEqual(["bom.cs"]);
  });

  test.each(["\n", "\r\n", "\r"])("lines that end in %j are counted alike", async (end) => {
    const { index } = open(tempFolder({ "a.py": `${`# filler${end}`.repeat(900)}def last():${end}` }));
    await index.refresh(never);
    expect([...(await index.definitions("a.py"))]).toMatchObject([{ name: "last", line: 901 }]);
  });

  test("binary, minified, huge and empty files are left out", async () => {
    const { index, found } = open(
      tempFolder({
        "a.bin": "needle\0\0\0\0",
        "b.bin": Buffer.from("needle \x01\x02\x03\xff\x00\x04".repeat(99), "latin1"),
        "bundle.js": "needle(),".repeat(2000),
        "huge.log": "needle\n".repeat(200_000),
        "empty.c": "",
        "plain.c": "needle",
      }),
    );
    expect(await found("needle")).toEqual(["plain.c"]);
    expect(await index.files()).toEqual(["plain.c"]);
  });

  onPosix("odd names are kept, and link loops and pipes are passed by", async () => {
    const names = ["-x", "a\nb.c", "back\\slash", "sp ace/日本.c"];
    const root = tempFolder(Object.fromEntries(names.map((name) => [name, "needle"])));
    symlinkSync(".", join(root, "loop"));
    execFileSync("mkfifo", [join(root, "pipe")]);
    expect(await open(root).found("needle")).toEqual(names);
  });

  test("definitions and chunks are listed, and a chunk keeps its hash when it moves", async () => {
    const body = (name) => `def ${name}():\n${"    step()\n".repeat(19)}`;
    const root = tempFolder({ "a.py": body("second") });
    const { index } = open(root);
    await index.refresh(never);
    const [before] = await index.chunks("a.py");

    const heard = [];
    index.onChange((changed) => heard.push(...changed));
    writeFiles(root, { "a.py": body("first") + body("second") });
    await index.refresh(never);
    expect(heard).toEqual(["a.py"]);
    expect((await index.chunks("a.py"))[1]).toEqual({ startLine: 21, endLine: 40, hash: before.hash });
    expect([...(await index.definitions())]).toEqual([
      { name: "first", kind: "function", path: "a.py", line: 1 },
      { name: "second", kind: "function", path: "a.py", line: 21 },
    ]);
  });
});

describe.each([0, 2, 1000])("with %i watches", (watches) => {
  test("the next search finds whatever was written, moved or deleted", async () => {
    const folder = fc.constantFrom("a", "b", "a/a", "a/b", "b/a/b");
    const action = fc.tuple(
      fc.constantFrom("write", "write", "move", "remove"),
      folder,
      folder,
      fc.boolean(),
    );
    const property = fc.asyncProperty(fc.array(action, { minLength: 20, maxLength: 30 }), async (actions) => {
      const root = tempFolder();
      const { found } = open(root, undefined, { watches });

      for (const [step, [verb, one, other, isChecked]] of actions.entries()) {
        const [from, to] = [join(root, one), join(root, other)];
        if (verb === "write") writeFiles(from, { "f.c": `needle v${step + 100}` });
        if (verb === "remove") rmSync(from, { recursive: true, force: true });
        if (verb === "move" && existsSync(from) && !other.startsWith(one) && !one.startsWith(other)) {
          rmSync(to, { recursive: true, force: true });
          mkdirSync(dirname(to), { recursive: true });
          renameSync(from, to);
        }
        if (!isChecked) continue;

        const files = readdirSync(root, { recursive: true }).filter((path) => path.endsWith(".c"));
        expect(await found("needle")).toEqual(files.map((path) => path.replaceAll("\\", "/")).sort());
        if (verb === "write") expect(await found(`v${step + 100}`)).toEqual([`${one}/f.c`]);
      }
    });
    await fc.assert(property, { seed: 6, numRuns: 12 });
  });

  test("a branch switch is followed", async () => {
    const root = tempFolder({ "src/a.c": "oldword" });
    const git = (...args) =>
      execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd: root });
    const commit = () => [git("add", "-A"), git("commit", "-qm", "x", "--no-gpg-sign")];
    git("init", "-qb", "one");
    commit();
    git("checkout", "-qb", "two");
    writeFiles(root, { "src/a.c": "newword", "lib/b.c": "newword" });
    commit();

    const { found } = open(root, undefined, { watches });
    expect(await found("newword")).toEqual(["lib/b.c", "src/a.c"]);
    git("checkout", "-q", "one");
    expect([await found("newword"), await found("oldword")]).toEqual([[], ["src/a.c"]]);
  });
});

describe("what must stay out", () => {
  test("ignored files, secrets and Axle's own home never enter", async () => {
    const hidden = ["built/a.c", "axle.c", "sub/cline.c", "continue.c", ".env", "id_rsa", "home/config.yaml"];
    const root = tempFolder({
      ...Object.fromEntries(
        [...hidden, "node_modules/x/a.js", ".git/x", "ok.c"].map((name) => [name, "needle"]),
      ),
      ".gitignore": "built/",
      ".axleignore": "axle.c",
      "sub/.clineignore": "cline.c",
      ".continueignore": "continue.c",
    });
    const { found, stored } = open(root, join(root, "home"));
    expect(await found("needle")).toEqual(["ok.c"]);
    for (const name of hidden) expect(stored()).not.toContain(name);
  });

  onPosix("links lead to nothing that is hidden or outside", async () => {
    const root = tempFolder({ ".env": "needle", "private/a.c": "needle", ".axleignore": "private" });
    symlinkSync(".env", join(root, "settings.txt"));
    symlinkSync("private", join(root, "public"));
    symlinkSync(tempFolder({ "b.c": "needle" }), join(root, "outside"));
    expect(await open(root).found("needle")).toEqual([]);
  });

  test(".gitignore counts only once there is a repository", async () => {
    const top = tempFolder({ "root/.gitignore": "a.c", "root/a.c": "needle" });
    const { found } = open(join(top, "root"));
    expect(await found("needle")).toEqual(["a.c"]);
    mkdirSync(join(top, ".git"));
    expect(await found("needle")).toEqual([]);
  });

  test.each(["root/.gitignore", "root/sub/.axleignore", ".clineignore", ".git/info/exclude", "more.txt"])(
    "a rule added later to %s takes the file off the disk too, and its removal brings it back",
    async (ruleFile) => {
      const others = Array.from({ length: 9 }, (_, at) => [`root/${at}.c`, "other"]);
      const top = await settledFolder({
        ...Object.fromEntries(others),
        ".git/HEAD": "",
        "root/.axleignore": "!include ../more.txt",
        "root/sub/plans.c": "int takeover() {",
      });
      const { found, stored } = open(join(top, "root"));
      expect(await found("takeover")).toEqual(["sub/plans.c"]);

      writeFiles(top, { [ruleFile]: "plan*\n" });
      expect(await found("takeover")).toEqual([]);
      expect(stored()).not.toMatch(/takeover|plans/);
      rmSync(join(top, ruleFile));
      expect(await found("takeover")).toEqual(["sub/plans.c"]);
    },
  );

  test("a rule added while no core ran is obeyed by the next", async () => {
    const root = await settledFolder({ "plans.c": "int takeover() {", "a.c": "a", "b.c": "b", "c.c": "c" });
    const first = open(root);
    await first.index.refresh(never);
    writeFiles(root, { ".axleignore": "plan*" });
    const { found, stored } = open(root, first.home);
    expect(await found("takeover")).toEqual([]);
    expect(stored()).not.toContain("takeover");
  });

  test("an ignore file that cannot be used stops the search until it is mended", async () => {
    const root = tempFolder({ "a.c": "needle", ".axleignore": "x\n".repeat(200_000) });
    const { found } = open(root);
    await expect(found("needle")).rejects.toThrow(/\.axleignore: it is larger than/);
    writeFiles(root, { ".axleignore": "x" });
    expect(await found("needle")).toEqual(["a.c"]);
  });
});

describe("the store", () => {
  test("a second core takes up the index of the first, and its updates, without building", async () => {
    const root = await settledFolder({ "a.c": "alpha", "b.c": "beta" });
    const one = open(root);
    const two = open(root, one.home);
    for (const word of ["alpha", "gamma"]) {
      expect(await one.found(word)).toEqual(["a.c"]);
      const written = one.segments();
      expect(await two.found(word)).toEqual(["a.c"]);
      expect(two.segments()).toEqual(written);
      writeFiles(root, { "a.c": "gamma" });
      await Bun.sleep(60);
    }
  });

  const flip = (path) => {
    const bytes = readFileSync(path);
    bytes[bytes.length - 2] ^= 0x10;
    writeFileSync(path, bytes);
  };
  onPosix.each([
    ["a flipped bit", flip],
    ["an emptied file", (path) => truncateSync(path, 0)],
    ["a file cut short", (path) => truncateSync(path, statSync(path).size >> 1)],
    ["added bytes", (path) => appendFileSync(path, "junk")],
    ["a deleted folder", (path) => rmSync(dirname(path), { recursive: true })],
  ])("%s is mended, in a running core and in a new one", async (_, damage) => {
    const root = await settledFolder({ "a.c": Array.from({ length: 3000 }, (_, at) => `w${at}\n`).join("") });
    const running = open(root);
    await running.index.refresh(never);

    for (const core of [running, open(root, running.home)]) {
      const [damaged] = running.segments();
      await Bun.sleep(20);
      damage(damaged);
      expect(await core.found("w2999")).toEqual(["a.c"]);
      expect(existsSync(damaged)).toBe(false);
    }
  });

  test("a store that cannot be written is named in the error", async () => {
    const { found } = open(tempFolder({ "a.c": "x" }), tempFolder({ cache: "a file" }));
    await expect(found("x")).rejects.toThrow(/Cannot write the search index in .*cache.*AXLE_HOME/);
  });

  test("the index of a folder that nobody has searched for a month is removed", async () => {
    const home = tempFolder({ "cache/index/old-1-v1/x": "", "cache/index/recent-2-v1/x": "" });
    utimesSync(join(home, "cache/index/old-1-v1"), 0, 0);
    await open(tempFolder(), home).index.close();
    expect(readdirSync(join(home, "cache/index"))).toEqual(["recent-2-v1"]);
  });

  test("past its limit, a tree loses its deepest files and says so", async () => {
    const root = tempFolder({ "a.c": "needle", "z/b.c": "needle", "d/e/c.c": "needle" });
    const { index, found } = open(root, undefined, { files: 2 });
    expect(await found("needle")).toEqual(["a.c", "z/b.c"]);
    expect(index.status.limited).toBe(true);
  });

  test.each([1, 2, 3])("a refresh that is stopped at step %i loses nothing", async (stopAt) => {
    const stop = new AbortController();
    let step = 0;
    // The index asks this before each step of its work.
    const isPaused = () => {
      if (++step === stopAt) stop.abort();
      return false;
    };
    const index = new CodeIndex({ root: tempFolder({ "a/b/c.c": "needle" }), home: tempFolder(), isPaused });
    onTestFinished(() => index.close());

    await expect(index.refresh(stop.signal)).rejects.toThrow(/abort/);
    expect(await index.search("needle", 10, never)).toMatchObject([{ path: "a/b/c.c" }]);
  });
});
