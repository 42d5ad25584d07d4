import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { updateFile } from "./atomic-write.ts";

const NEW = Buffer.from("new");
const writeAtomic = (path: string, bytes: Uint8Array) => updateFile(path, (write) => write(bytes));
const importLine = `import { updateFile } from ${JSON.stringify(join(import.meta.dirname, "atomic-write.ts"))};
  const writeAtomic = (path, bytes) => updateFile(path, (write) => write(bytes));`;

function setUp(content = "old text") {
  const folder = tempFolder({ f: content });
  const path = (name: string) => join(folder, name);
  return { folder, path, file: path("f"), text: (name: string) => fs.readFileSync(path(name), "utf8") };
}

test("a read-only file is refused", async () => {
  const { file, text } = setUp();
  fs.chmodSync(file, 0o444);
  await expect(writeAtomic(file, NEW)).rejects.toThrow(/read-only/);
  expect(text("f")).toBe("old text");
});

test("hard links stay linked, and nothing is left behind", async () => {
  const { folder, file, path, text } = setUp();
  fs.linkSync(file, path("twin"));
  await writeAtomic(file, NEW);
  expect(text("twin")).toBe("new");
  await writeAtomic(path("twin"), Buffer.from("much longer text"));
  expect(text("f")).toBe("much longer text");
  expect(fs.readdirSync(folder).sort()).toEqual(["f", "twin"]);
});

test("a process killed while writing leaves the file whole, and the next write tidies up", async () => {
  const size = 2 << 20;
  const { folder, file, text } = setUp("a".repeat(size));
  const script = `${importLine} for (let n = 0; ; n++) {
    const writing = writeAtomic(${JSON.stringify(file)}, Buffer.alloc(${size}, "ab"[n % 2]));
    await writing; if (n === 1) console.log("going"); }`;
  const child = spawn(process.execPath, ["-e", script]);
  await once(child.stdout, "data");
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(["a", "b"].some((letter) => text("f") === letter.repeat(size))).toBe(true);

  fs.writeFileSync(join(folder, `.f.axle-${child.pid}-left.tmp`), "");
  await writeAtomic(file, NEW);
  expect(fs.readdirSync(folder)).toEqual(["f"]);
});

test("a crowded folder is listed once for many writes, and each write still tidies up after its file", async () => {
  const { folder, path } = setUp();
  const { pid } = spawnSync(process.execPath, ["-e", "0"]);
  const leave = (name: string) => fs.writeFileSync(path(`.${name}.axle-${pid}-left.tmp`), "");
  for (let n = 0; n < 300; n++) fs.writeFileSync(path(`${n}`), "");
  leave("1");
  leave("2");

  await writeAtomic(path("1"), NEW);
  leave("3");
  await writeAtomic(path("2"), NEW);
  await writeAtomic(path("3"), NEW);
  expect(fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([`.3.axle-${pid}-left.tmp`]);
});

describe.skipIf(process.platform === "win32")("on Unix", () => {
  test("the mode stays", async () => {
    const { file } = setUp();
    fs.chmodSync(file, 0o2751);
    const { mode } = fs.statSync(file);
    await writeAtomic(file, NEW);
    expect(fs.statSync(file).mode).toBe(mode);
  });

  test.skipIf(process.getuid?.() !== 0)("the owner stays", async () => {
    const { file } = setUp();
    fs.chownSync(file, 1234, 5678);
    await writeAtomic(file, NEW);
    expect(fs.statSync(file)).toMatchObject({ uid: 1234, gid: 5678 });
  });

  test.skipIf(process.platform !== "linux" || !Bun.which("python3"))(
    "extended attributes and the access list stay, and a folder's default list is not picked up",
    async ({ skip }) => {
      const { folder, file, path } = setUp();
      const probe = spawnSync("python3", ["-c", 'import os; os.setxattr("f", "user.note", b"")'], {
        cwd: folder,
      });
      skip(probe.stderr.includes("not supported"), "This file system has no extended attributes.");
      const python = (code: string) =>
        execFileSync("python3", ["-c", `import os, struct\n${code}`], { cwd: folder, encoding: "utf8" });
      fs.writeFileSync(path("plain"), "old text");
      python(`entries = [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
os.setxattr("f", "user.note", b"a\\0\\xff")
os.setxattr("f", "system.posix_acl_access", acl)
os.setxattr(".", "system.posix_acl_default", acl)`);
      const attributes = () =>
        python('print([{n: os.getxattr(f, n) for n in sorted(os.listxattr(f))} for f in ("f", "plain")])');
      const [before, { ino }] = [attributes(), fs.statSync(file)];

      for (const name of ["f", "plain"]) await writeAtomic(path(name), NEW);
      expect(before).toMatch(/posix_acl_access.*user\.note/);
      expect(attributes()).toBe(before);
      expect(fs.statSync(file).ino).not.toBe(ino);
    },
  );

  test("links stay links, dangling ones too", async () => {
    const { path, text } = setUp();
    fs.symlinkSync("f", path("link"));
    fs.symlinkSync("later/file", path("dangling"));
    fs.symlinkSync("dangling", path("chain"));
    for (const name of ["link", "chain"]) await writeAtomic(path(name), NEW);

    expect([text("f"), text("later/file")]).toEqual(["new", "new"]);
    expect(["link", "dangling", "chain"].map((name) => fs.readlinkSync(path(name)))).toEqual([
      "f",
      "later/file",
      "dangling",
    ]);
  });

  test.each(["f", "linked", "new/deep/file"])("running out of room for %s leaves all as it was", (name) => {
    const { folder, path, text } = setUp();
    fs.writeFileSync(path("linked"), "old text");
    fs.linkSync(path("linked"), path("twin"));

    // A limit on file size fails a write half-way, as a full disk does, and needs no special rights.
    const script = `${importLine} await writeAtomic(${JSON.stringify(path(name))}, Buffer.alloc(1 << 20))
      .catch((error) => console.log(error.message));`;
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "sh", process.execPath, "-e", script];
    expect(spawnSync("sh", limited, { encoding: "utf8" }).stdout).toMatch(/Cannot write .*larger than/);
    expect([text("f"), text("linked")]).toEqual(["old text", "old text"]);
    expect(fs.readdirSync(folder).sort()).toEqual(["f", "linked", "twin"]);
  });
});
