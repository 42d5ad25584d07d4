import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { mergePaths, readLoginPath } from "./login-path.ts";
import { defaultShell } from "./shell.ts";

const desktop = (HOME: string) => ({ HOME, SHELL: "/bin/bash", PATH: "/usr/bin:/bin" });

describe.skipIf(process.platform === "win32")("the login shell", () => {
  test("gives a core started from the desktop its programs, however noisy the profile", async () => {
    const home = tempFolder({
      ".bash_profile": `printf 'Welcome\\n\\033]0;x'; read answer; PATH="$HOME/my tools:$PATH"`,
      "my tools/greet": "#!/bin/sh\necho hello",
    });
    const script = `
      import { Commands } from ${JSON.stringify(join(import.meta.dirname, "commands.ts"))};
      const commands = new Commands({ cwd: ".", logFolder: "logs" });
      const report = await commands.run("chmod +x my*/greet; greet", { signal: new AbortController().signal });
      console.log(report.output.trim());`;
    const core = Bun.spawn([process.execPath, "-e", script], { cwd: home, env: desktop(home) });
    expect(await core.stdout.text()).toBe("hello\n");
    expect(await core.exited).toBe(0);
  });

  test("is given up on when it hangs or is missing", async () => {
    const env = desktop(tempFolder({ ".bash_profile": "sleep 600" }));
    expect(await readLoginPath(env, 100)).toBeUndefined();
    expect(await readLoginPath({ ...env, SHELL: "/no/such/shell" })).toBeUndefined();
  });

  test("is not used for commands when models do not write its language", () => {
    expect(defaultShell({ SHELL: "/usr/bin/fish", PATH: "/usr/bin:/bin" }).name).toBe("bash");
  });
});

test("an active virtualenv comes before the login folders, and those before the system's", () => {
  expect(mergePaths("/venv:/usr/bin:/bin", "/nvm:/usr/bin:/venv:/late")).toBe(
    "/venv:/nvm:/usr/bin:/bin:/late",
  );
});
