import { basename } from "node:path";

export type Dialect = "posix" | "powershell";

export interface Shell {
  path: string;
  name: string;
  dialect: Dialect;
}

/** The user's shell if models write its language, and otherwise the nearest one that they do. */
export function defaultShell(env: NodeJS.ProcessEnv = process.env): Shell {
  const find = (program: string) => Bun.which(program, { PATH: env.PATH ?? "" });

  if (process.platform === "win32") {
    const pwsh = find("pwsh");
    if (pwsh) return { path: pwsh, name: "pwsh", dialect: "powershell" };
    const path = `${env.SystemRoot ?? "C:\\Windows"}\\System32\\WindowsPowerShell\\v1.0\\powershell.exe`;
    return { path, name: "powershell", dialect: "powershell" };
  }

  const own = env.SHELL && ["bash", "zsh"].includes(basename(env.SHELL)) ? find(env.SHELL) : null;
  const path = own ?? find("bash") ?? find("/bin/bash") ?? "/bin/sh";
  return { path, name: basename(path), dialect: "posix" };
}

export function shellArgv(shell: Shell, command: string): string[] {
  if (shell.dialect === "posix") return [shell.path, "-c", "--", command];

  // Left alone, PowerShell writes in the OEM code page and turns every failing exit code into 1.
  const script = [
    "try { [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false) } catch {}",
    command,
    // The empty line and the semicolon keep a last backtick or pipe from taking in what follows.
    "",
    // `exit` would drop a table that is still being laid out, and any error behind it.
    "; if (-not $?) { $host.SetShouldExit($(if ($LASTEXITCODE) { $LASTEXITCODE } else { 1 })) }",
  ];
  return [shell.path, "-NoLogo", "-NoProfile", "-NonInteractive", "-Command", script.join("\n")];
}
