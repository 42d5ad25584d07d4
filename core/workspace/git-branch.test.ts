import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { gitBranch } from "./git-branch.ts";

test("the branch is found from a subfolder, in a worktree, and when detached", async () => {
  const root = tempFolder({ "src/a": "" });
  const git = (...args: string[]): string =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd: root,
      encoding: "utf8",
      stdio: "pipe",
    });
  git("init", "-b", "fix/día");
  expect(await gitBranch(join(root, "src"))).toBe("fix/día");

  git("commit", "--allow-empty", "--no-gpg-sign", "-m", "first");
  git("worktree", "add", "-b", "side", "tree");
  expect(await gitBranch(join(root, "tree"))).toBe("side");

  git("checkout", "--detach");
  expect(await gitBranch(root)).toBe(`detached at ${git("rev-parse", "HEAD").slice(0, 7)}`);
});

test("there is no branch outside a repository, or in a damaged HEAD", async () => {
  expect(await gitBranch(tempFolder())).toBeUndefined();
  expect(await gitBranch(tempFolder({ ".git/HEAD": "ref: refs/heads/a\nmore text" }))).toBeUndefined();
});
