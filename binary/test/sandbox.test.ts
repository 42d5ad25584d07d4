import { chmodSync, chownSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { type AddressInfo, createServer, type ListenOptions } from "node:net";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { commitAll, git } from "../../core/permissions/test/guarded.ts";
import { type SettingOptions, setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";

const shell = (command: string, more = {}) => ({
  calls: [{ name: "execute_command", args: { command, ...more } }],
});
const AUTO = ["run", "go", "--permissions", "auto"];

/** The commands are in a script, so that it is the sandbox that stops them and not a look at their words. */
async function sandboxed(script: string, options: SettingOptions = {}) {
  const setting = await setUp({
    ...options,
    script: [shell("sh try.sh"), "Ok."],
    files: { ...options.files, "try.sh": script },
  });
  return {
    ...setting,
    async output(env?: NodeJS.ProcessEnv): Promise<string> {
      const { stderr } = await setting.run(AUTO, { env });
      expect(stderr, 'These tests need the package "bubblewrap".').not.toContain("no sandbox");
      return setting.lastSent();
    },
  };
}

async function listen(where: ListenOptions) {
  const server = createServer((socket) => socket.end("greetings"));
  await new Promise<void>((resolve) => server.listen(where, resolve));
  onTestFinished(() => void server.close());
  return server.address() as AddressInfo;
}

const dial = (target: string) =>
  `node -e 'require("net").connect(${target}).on("error", (e) => console.log("failed", e.code)).pipe(process.stdout)'`;

describe.skipIf(process.platform !== "linux")("the sandbox", () => {
  test("writes in the workspace, its temporary folder and configured folders, and nowhere else", async () => {
    const [extra, other] = [tempFolder(), tempFolder()];
    const beyond = `/var/tmp/axle-test-${crypto.randomUUID()}`;
    const { output, read, workspace } = await sandboxed(
      `echo a > made; echo b > $TMPDIR/t && cat $TMPDIR/t >> made; touch ${extra}/x ${other}/x away/y ${beyond}`,
      { config: { sandbox: { writable: [extra] } } },
    );
    symlinkSync(other, join(workspace, "away"));

    expect(await output()).toMatch(/Read-only file system[\s\S]*# unsandboxed/);
    expect([read("made"), readdirSync(extra), readdirSync(other), existsSync(beyond)]).toEqual([
      "a\nb\n",
      ["x"],
      [],
      false,
    ]);
  });

  test("hides secrets files, ignored files, the user's keys and Axle's home, but not dependencies", async () => {
    const { output, home } = await sandboxed(
      "cat .env .npmrc deep/.npmrc deep/key.pem private/a node_modules/m/a ~/.ssh/config ~/.netrc $AXLE_HOME/note; env; cat /proc/*/environ",
      {
        files: {
          ".env": "LEAK",
          ".npmrc": "fund=false\n",
          "deep/.npmrc": "//example.com/:_authToken=LEAK",
          "deep/key.pem": "LEAK",
          "private/a": "LEAK",
          "node_modules/m/a": "module",
          ".axleignore": "private\nnode_modules",
        },
        // The user's folder of a test is under /tmp, which the sandbox would not show at all.
        config: { sandbox: { writable: ["~"] } },
      },
    );
    writeFiles(dirname(home), { ".ssh/config": "LEAK", ".netrc": "LEAK", ".axle/note": "LEAK" });

    const text = await output({
      OPENAI_API_KEY: "LEAK",
      GITHUB_TOKEN: "LEAK",
      DB: "pg://me:LEAK@db",
      ODD: TEST_KEY,
      PLAIN: "kept",
    });
    expect(text).not.toMatch(/LEAK|ODD=/);
    expect(text).toMatch(/\.ssh\/config: Permission denied[\s\S]*PLAIN=kept/);
    expect(text).toMatch(/fund=false[\s\S]*module/);
  });

  test("lets a test runner walk through ignored folders, and git take nothing in them for deleted", async () => {
    const { output, workspace } = await sandboxed(
      `find . -name '*.txt' && echo walked; cat kept/deep/a.txt loose/b.txt
       git -c user.name=a -c user.email=a@example.com commit -qam inside --allow-empty
       ${Bun.which("git")} add -A`,
      {
        files: {
          ".axleignore": "kept/\nloose/\n",
          ".gitignore": "loose/\n",
          "kept/deep/a.txt": "LEAK",
          "loose/b.txt": "LEAK",
        },
      },
    );
    commitAll(workspace);
    git(workspace, "config", "core.fsmonitor", `touch ${workspace}-ran #`);

    const text = await output();
    expect(text).toMatch(/walked[\s\S]*Add your own files by name/);
    expect(text).not.toContain("LEAK");
    expect(git(workspace, "-c", "core.fsmonitor=", "ls-tree", "-r", "HEAD")).toContain("kept/deep/a.txt");
    expect(existsSync(`${workspace}-ran`)).toBe(false);
  });

  test("lets git add, commit and stash everything, and passes over the hidden files", async () => {
    const { output, workspace, read } = await sandboxed(
      `set -e; me="-c user.name=a -c user.email=a@example.com"
       echo 2 > a; echo new > sub/b; git add -A; git $me commit -qm one
       echo 3 > a; git -C sub $me commit -qam two
       echo 4 > a; touch c; git $me stash -qu; cat a; git stash pop -q; git status --short; git diff --stat`,
      { files: { a: "1", ".env.test": "old", "sub/my key.pem": "old" } },
    );
    commitAll(workspace);
    writeFiles(workspace, { ".env.test": "the user's", "sub/[x] y.key": "loose" });

    expect(await output()).toMatch(/^3\n M a\n\?\? c\n a \| 2/);
    expect(git(workspace, "log", "-2", "--format=%s", "--name-only").split(/\s+/).join()).toBe(
      "two,a,one,a,sub/b",
    );
    expect(git(workspace, "status", "--short")).toBe('M .env.test\n M a\n?? c\n?? "sub/[x] y.key"');
    expect([read(".env.test"), read("sub/my key.pem")]).toEqual(["the user's", "old"]);
    expect(git(workspace, "ls-files", "-v")).not.toMatch(/^[^H]/m);
  });

  test.skipIf(process.getuid?.() !== 0)(
    "starts for root while another user has a private socket",
    async () => {
      const shared = tempFolder();
      const theirs = join(shared, "theirs");
      mkdirSync(theirs, { mode: 0o700 });
      chownSync(theirs, 1234, 1234);
      await listen({ path: join(theirs, "agent.sock") });

      const { output } = await sandboxed("echo started", { config: { sandbox: { writable: [shared] } } });
      expect(await output()).toMatch(/^started/);
    },
  );

  test("runs a command once when a socket goes away as the sandbox starts", async () => {
    const path = `/var/tmp/axle-test-${crypto.randomUUID()}.sock`;
    await listen({ path });
    const programs = tempFolder({
      bwrap: `#!/bin/sh\ncase "$*" in *${path}*) rm ${path};; esac\nexec ${Bun.which("bwrap")} "$@"\n`,
    });
    chmodSync(join(programs, "bwrap"), 0o755);
    const { output, read, env } = await sandboxed("echo once >> ran");

    await output({ PATH: `${programs}:${env.PATH}` });
    expect([existsSync(path), read("ran")]).toEqual([false, "once\n"]);
  });

  test("a search that is denied for want of a user names the secrets file in its way", async () => {
    const { run, lastSent } = await setUp({
      script: [shell("grep -r A ."), "Ok."],
      files: { ".env": "A=LEAK" },
    });
    await run(["run", "go", "--mode", "plan"]);
    expect(lastSent()).toMatch(/\.env may hold secrets\. Nobody is there/);
  });

  test("lets git commit, and keeps its config, its hooks and Axle's folder as they are", async () => {
    const { output, workspace, read } = await sandboxed(
      `git -c user.name=a -c user.email=a@example.com commit -qm inside --allow-empty
       git config core.fsmonitor x; echo x > .git/hooks/pre-commit; mv .git moved; echo x > .git/commondir
       echo x >> .axleignore; rm -rf .axle; mkdir -p .axle; echo x > .axle/config.yaml`,
      { files: { ".axleignore": "a\n" } },
    );
    commitAll(workspace);
    const before = [read(".git/config"), readdirSync(workspace)];
    await output();

    expect(git(workspace, "log", "-1", "--format=%s")).toBe("inside");
    expect([read(".git/config"), readdirSync(workspace)]).toEqual(before);
    expect([read(".axleignore"), existsSync(join(workspace, ".git/hooks/pre-commit"))]).toEqual([
      "a\n",
      false,
    ]);
  });

  test("holds a missing protected folder for as long as any command runs, and leaves nothing behind", async () => {
    const late =
      "until [ -e go ]; do sleep 0.02; done; mkdir -p .axle .git/hooks; touch .axle/x .git/hooks/x; touch done";
    const { run, workspace } = await setUp({
      script: [
        shell(`(${late}) >/dev/null 2>&1 &`),
        shell("touch a"),
        shell("touch go; until [ -e done ]; do sleep 0.02; done"),
        "Ok.",
      ],
    });
    await run(AUTO);
    expect(readdirSync(workspace).sort()).toEqual(["a", "done", "go"]);
  });

  test("has no network unless the config allows it, and none of the user's sockets either way", async () => {
    const { port } = await listen({ port: 0, host: "127.0.0.1" });
    const shared = tempFolder();
    await listen({ path: join(shared, "agent.sock") });
    const script = `${dial(`${port}, "127.0.0.1"`)}; echo; ${dial(`"${shared}/agent.sock"`)}`;
    const outputWith = async (network: boolean) =>
      (await sandboxed(script, { config: { sandbox: { network, writable: [shared] } } })).output();

    expect(await outputWith(false)).toMatch(/^failed \w+\s+failed/);
    expect(await outputWith(true)).toMatch(/^greetings\s+failed/);
  });

  test("a command can ask to leave it, and a rule made for level ask does not answer that", async () => {
    const other = tempFolder();
    const leave = shell(`# unsandboxed\nmkdir ${other}/a`);
    const { serve } = await setUp({
      script: [leave, leave, "Ok."],
      config: { permissions: { level: "auto", allow: ["execute_command(mkdir *)"] } },
    });
    const client = await serve();
    const { taskId } = await client.request("task/create", {});
    await client.request("turn/start", { taskId, text: "go" });

    const { approvalId, reason, rules } = await client.next("approval.requested");
    expect([reason, rules, readdirSync(other)]).toEqual([
      "It asks to run outside the sandbox.",
      [`unsandboxed(mkdir ${other}/a)`],
      [],
    ]);
    await client.request("approval/answer", { taskId, approvalId, decision: "always" });
    expect((await client.next("turn.completed")).status).toBe("done");
    expect(readdirSync(other)).toEqual(["a"]);
  });

  test("a time limit ends what runs in it", async () => {
    const { run, lastSent } = await setUp({ script: [shell("touch a; sleep 600", { timeout: 0.3 }), "Ok."] });
    await run(AUTO);
    expect(lastSent()).toContain("time limit");
  });

  test("where there is none, Axle says so and asks", async () => {
    const bare = join(tempFolder(), "bin");
    mkdirSync(bare);
    const { run, workspace, lastSent } = await setUp({ script: [shell("echo x > a"), "Ok."] });
    const { stderr } = await run(AUTO, { env: { PATH: bare } });

    expect(stderr).toMatch(/no sandbox.*bubblewrap/);
    expect([lastSent(), readdirSync(workspace)]).toEqual([expect.stringContaining("denied"), []]);
  });
});
