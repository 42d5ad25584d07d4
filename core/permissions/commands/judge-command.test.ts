import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { type FileTree, tempFolder, writeFiles } from "../../../scripts/testing/temp-folder.ts";
import { commitAll, git, guarded } from "../test/guarded.ts";

function repository(files: FileTree = { "a.txt": "a" }): string {
  const root = tempFolder(files);
  commitAll(root);
  return root;
}

describe.skipIf(process.platform === "win32")("commands", () => {
  test.each([
    ["npm test -- cart", ["execute_command(npm test *)"]],
    ["npm run lint && make docs | tail", ["execute_command(npm run lint *)", "execute_command(make docs)"]],
    ["make > build.log", ["write_to_file(./build.log)", "execute_command(make)"]],
    ["python3 tools/check.py", ["execute_command(python3 tools/check.py)"]],
    ["echo ls | sh", []],
    ["python3 - <<EOF\nprint(1)\nEOF", []],
    ["sudo make install", []],
    ["rm build", []],
    ["touch *.txt", []],
    ["touch $name", []],
    ["touch 'a b'", []],
    ["make && cat .env", []],
    ["touch .git/hooks/pre-commit", []],
  ])('"always" for %j saves %j, and that settles it', async (command, rules) => {
    const { run, remember } = guarded();
    expect(await run(command)).toMatchObject({ type: "ask", rules });
    await remember(rules);
    expect((await run(command)).type).toBe(rules.length > 0 ? "allow" : "ask");
  });

  test.each(["core.fsmonitor", "diff.external", "diff.x.textconv", "filter.x.clean", "gpg.program"])(
    "a repository that sets %s makes read-only git ask, and the check runs nothing",
    async (key) => {
      const root = repository();
      writeFiles(root, { "a.txt": "changed", ".gitattributes": "* diff=x filter=x", ".git/more": "" });
      git(root, "config", "include.path", "more");
      git(root, "config", "--file", ".git/more", key, "touch ran; false");

      expect(await guarded({ root }).run("git diff")).toMatchObject({
        type: "ask",
        reason: expect.stringContaining(key),
      });
      expect((await guarded({ root, mode: "plan", yes: true }).run("git status")).type).toBe("deny");
      expect(existsSync(join(root, "ran"))).toBe(false);
    },
  );

  test("so do a submodule's config and a hook that runs on a read, but not Git LFS", async () => {
    const root = repository();
    const { run } = guarded({ root });
    writeFiles(root, { "sub/b.txt": "b" });
    commitAll(join(root, "sub"));
    commitAll(root);
    git(root, "config", "filter.lfs.clean", "git-lfs clean -- %f");
    expect((await run("git status")).type).toBe("allow");

    git(join(root, "sub"), "config", "core.fsmonitor", "./watch");
    expect((await run("git status")).type).toBe("ask");

    const hooked = repository();
    writeFiles(hooked, { ".git/hooks/post-index-change": "#!/bin/sh" });
    expect((await guarded({ root: hooked }).run("git status")).type).toBe("ask");
  });

  test("--yes does not let such a repository show its files unchecked while some are ignored", async () => {
    const root = repository({ ".axleignore": "a.txt", "a.txt": "a" });
    git(root, "config", "diff.x.textconv", "cat");
    const { run } = guarded({ root, yes: true });
    expect([(await run("git show")).type, (await run("git status")).type]).toEqual(["deny", "allow"]);
  });

  test("git diff asks only while a secrets file is among the changes", async () => {
    const root = repository({ "a.txt": "a", ".npmrc": "a" });
    const { run } = guarded({ root });
    writeFiles(root, { "a.txt": "b" });
    expect((await run("git diff")).type).toBe("allow");

    writeFiles(root, { ".npmrc": "b" });
    expect((await run("git diff")).type).toBe("ask");
    expect((await run("git diff -- . ':!.npmrc'")).type).toBe("allow");
    expect((await run("git diff --stat")).type).toBe("allow");
    expect((await run(`git show ${git(root, "rev-parse", "HEAD:.npmrc")}`)).type).toBe("ask");
  });

  test("rg passes over a secret that git ignores, and grep does not", async () => {
    const { run } = guarded({ root: repository({ ".gitignore": ".env", ".env": "KEY=1" }) });
    expect([(await run("rg KEY")).type, (await run("grep -r KEY")).type]).toEqual(["allow", "ask"]);
  });

  test("a program that the workspace puts on the PATH is not taken for the system's", async () => {
    const { root, run } = guarded({ files: { "bin/ls": "#!/bin/sh" } });
    chmodSync(join(root, "bin/ls"), 0o755);
    vi.stubEnv("PATH", `${root}/bin:${process.env.PATH}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect([(await run("ls")).type, (await run("pwd")).type]).toEqual(["ask", "allow"]);
  });
});
