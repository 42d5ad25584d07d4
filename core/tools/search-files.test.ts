import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, onTestFinished, test, vi } from "vitest";
import { runReadingTool } from "../../scripts/testing/run-reading-tool.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { searchFiles } from "./search-files.ts";

const search = (root: string, regex: string, more: { path?: string; file_pattern?: string } = {}) =>
  runReadingTool(searchFiles, root, { regex, ...more });
const names = (output: string): string[] => output.split("\n").filter((line) => !/^(\d+: |[([])/.test(line));
const onPosix = test.skipIf(process.platform === "win32");

test("matches come under their files, hidden ones included, and $ matches before CRLF", async () => {
  const root = tempFolder({ "src/b.ts": "x\r\nhit\r\n", ".github/a.yml": "hit", ".git/config": "hit" });
  expect(await search(root, "hit$")).toBe(".github/a.yml\n1: hit\nsrc/b.ts\n2: hit");
  expect(await search(root, "hit", { path: "src/b.ts" })).toBe("src/b.ts\n2: hit");
});

test.each([
  ["*.ts", ["a.ts", "src/b.ts", "src/deep/c.ts"]],
  ["*.{md,txt}", ["src/d.md"]],
  ["src/*.ts", ["src/b.ts"]],
  ["./src/**", ["src/b.ts", "src/d.md", "src/deep/c.ts"]],
  ["src/deep/", ["src/deep/c.ts"]],
  ["{src/*.md,a.ts}", ["a.ts", "src/d.md"]],
  ["!*.ts", ["src/d.md"]],
  ["*", ["a.ts", "src/b.ts", "src/d.md", "src/deep/c.ts"]],
])("the pattern %s narrows the search and brings no ignored file back", async (file_pattern, expected) => {
  const files = ["a.ts", "src/b.ts", "src/deep/c.ts", "src/d.md", "src/made.ts", "src/out/e.ts", ".env"];
  const root = tempFolder({
    ".git/HEAD": "",
    ".gitignore": "made.ts\nout/\n",
    ...Object.fromEntries(files.map((name) => [name, "hit"])),
  });
  expect(names(await search(root, "hit", { file_pattern }))).toEqual(expected);
});

test("a .gitignore outside a repository hides nothing", async () => {
  expect(await search(tempFolder({ ".gitignore": "/*", a: "hit" }), "hit")).toBe("a\n1: hit");
});

test("a .gitignore in a legacy encoding holds, and what it hides can still be searched by name", async () => {
  const gitignore = Buffer.from("# café\n*.log\nout/\n", "latin1");
  const root = tempFolder({
    ".git/HEAD": "",
    ".gitignore": gitignore,
    "a.log": "hit",
    "out/x/y": "hit",
    b: "hit",
  });
  expect(names(await search(root, "hit"))).toEqual(["b"]);
  expect(names(await search(root, "hit", { path: "out" }))).toEqual(["out/x/y"]);
  expect(names(await search(root, "hit", { path: "a.log" }))).toEqual(["a.log"]);
});

onPosix("a secrets file is not shown, by any name", async () => {
  const root = tempFolder({ ".env": "KEY=1", ".ssh/work": "KEY=2", ".env.example": "KEY=" });
  symlinkSync(".env", join(root, "alias"));
  symlinkSync(".ssh", join(root, "keys"));
  expect(await search(root, "KEY")).toBe(".env.example\n1: KEY=");
  expect(await search(root, "KEY", { path: "keys" })).toMatch(/^No matches/);
  for (const path of [".env", "alias"])
    await expect(search(root, "KEY", { path })).rejects.toThrow("secrets");
});

test("a regex, a pattern or a name that looks like a flag stays text", async () => {
  const root = tempFolder({ "-": "use --version", "--help": "use --version" });
  expect(await search(root, "--version", { path: "-" })).toBe("-\n1: use --version");
  expect(names(await search(root, "use", { file_pattern: "--help" }))).toEqual(["--help"]);
});

test("the user's ripgrep config is not read", async () => {
  const root = tempFolder({ config: "--invert-match\n", a: "hit" });
  vi.stubEnv("RIPGREP_CONFIG_PATH", join(root, "config"));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await search(root, "hit")).toBe("a\n1: hit");
});

test("look-around and patterns across lines work", async () => {
  const root = tempFolder({ a: "foobar\nfoo\nend\n" });
  expect(await search(root, "foo(?!bar)")).toBe("a\n2: foo");
  expect(await search(root, "foo\\nend")).toBe("a\n2: foo\n3: end");
});

test("bad input names its cause", async () => {
  const root = tempFolder({ a: "" });
  await expect(search(root, "call(")).rejects.toThrow("not valid: unclosed group");
  await expect(search(root, "a", { file_pattern: "*.{ts" })).rejects.toThrow("glob");
  await expect(search(root, "a", { path: "gone" })).rejects.toThrow("gone does not exist");
  await expect(search(root, "a".repeat(9000))).rejects.toThrow("over 8000");
});

onPosix("a pipe is refused, and a name with a line feed is quoted", async () => {
  const root = tempFolder({ "a\n1: b": "hit" });
  execFileSync("mkfifo", [join(root, "pipe")]);
  await expect(search(root, "hit", { path: "pipe" })).rejects.toThrow("pipe, socket or device");
  expect(await search(root, "hit")).toBe('"a\\n1: b"\n1: hit');
});

test("many matches are cut fairly, with a count of the rest", async () => {
  const output = await search(tempFolder({ a: "hit\n".repeat(900), b: "hit\n" }), "hit");
  expect(output).toContain("100: hit\n(+800 more)\nb\n1: hit\n[101 of 901 matching lines in 2 files.");

  const flood = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`f${n}`, "hit\n".repeat(2000)]));
  expect(await search(tempFolder(flood), "hit")).toContain("of at least 5000 matching lines");
});

test("a long line is cut around its match", async () => {
  const around = (length: number): string => `${"é".repeat(length)}hit${"é".repeat(length)}\n`;
  const output = await search(tempFolder({ a: around(500) + around(50_000) }), "hit");
  expect(output).toMatch(/^a\n1: …é{80}hité+…\n2: é+… \[the match is at byte 100001 of this line\]$/);
});

test.each([
  ["windows-1252", "hit: le café était déjà très animé à l’entrée"],
  ["shift_jis", "hit: これは日本語のコメントです。設定を読み込みます。"],
  ["utf-16", "hit: día 日本"],
] as const)("a file in %s shows its real text", async (encoding, line) => {
  const root = tempFolder({ a: iconv.encode(`${line}\r\n`, encoding) });
  expect(await search(root, "hit")).toBe(`a\n1: ${line}`);
});

test("text outside ASCII is found in legacy encodings, but not in secret or ignored files", async () => {
  const french = iconv.encode("x\r\nLe café était déjà très animé", "windows-1252");
  const root = tempFolder({
    ...{ a: french, ".env": french, ignored: french, ".ignore": "ignored", d: "café" },
    b: iconv.encode("これは日本語です。\n\n設定を読み込みます。\n", "shift_jis"),
    c: iconv.encode("读取用户的配置文件\n", "gbk"),
  });
  expect(await search(root, "(?i)CAFÉ|^設定|配置")).toBe(
    "a\n2: Le café était déjà très animé\nb\n3: 設定を読み込みます。\nc\n1: 读取用户的配置文件\nd\n1: café",
  );
  expect(await search(root, "animé\\nこれ")).toContain("No matches");
  expect(await search(root, "\\p{Han}", { path: "c" })).toBe("c\n1: 读取用户的配置文件");
});

test("a long file is read in its own encoding, whatever that of the file before it", async () => {
  const long = (line: string, encoding: "shift_jis" | "gbk") =>
    iconv.encode([...Array(20).fill(line), "中文"].join("\n"), encoding);
  const japanese = long("これは日本語のコメントです。", "shift_jis");
  const root = tempFolder({ a: japanese, b: japanese, c: long("读取用户的配置文件", "gbk"), d: japanese });
  expect(await search(root, "中文")).toBe(["a", "b", "c", "d"].map((name) => `${name}\n21: 中文`).join("\n"));
});

test("lines that end in CR alone are numbered as read_file numbers them", async () => {
  const root = tempFolder({ a: "x\rhit one\ry\rhit two\r", b: "10%\rhit\nx\n" });
  expect(await search(root, "^hit")).toBe("a\n2: hit one\n4: hit two\nb\n1: 10%\ufffdhit");
});

test("a file that turns binary after a match does not spoil the next name", async () => {
  const late = `hit\n${"x\n".repeat(100_000)}\0`;
  expect(await search(tempFolder({ a: late, b: late, c: "hit\0" }), "hit")).toBe("a\n1: hit\nb\n1: hit");
});

test("a cancelled search rejects with the reason", async () => {
  const signal = AbortSignal.abort(new Error("stopped"));
  await expect(runReadingTool(searchFiles, tempFolder(), { regex: "a" }, signal)).rejects.toThrow("stopped");
});
