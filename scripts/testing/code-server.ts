import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { stringify } from "yaml";
import { codeServerProgram } from "./code-server-install.ts";
import { writeFiles } from "./temp-folder.ts";

/** A quiet editor that does nothing by itself. */
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "typescript.disableAutomaticTypeAcquisition": true,
  "editor.quickSuggestions": { other: "off" },
  "editor.minimap.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "terminal.integrated.defaultProfile.linux": "bash",
  // Draws text as elements, which a test can read.
  "terminal.integrated.gpuAcceleration": "off",
};

export interface CodeServerOptions {
  vsix: string;
  env?: NodeJS.ProcessEnv;
  settings?: Record<string, unknown>;
  /** Whether a folder starts out untrusted, as it does for a user. */
  workspaceTrust?: boolean;
}

export interface CodeServer {
  url: string;
  /** Holds all that it writes, and goes away with it. Workspaces can go here. */
  folder: string;
  /** The `AXLE_HOME` of its cores. */
  home: string;
  /** Points Axle at a scripted model, from the next turn on. */
  useModel(url: string, config?: Record<string, unknown>): void;
  /** Replaces the user's settings, on top of those that it started with. Open windows follow. */
  configure(settings: Record<string, unknown>): void;
  /** The process ids of the cores that its extension has started, and that are alive. */
  cores(): number[];
  close(): Promise<void>;
}

/** Real VS Code on loopback, with the extension installed from its .vsix. It takes seconds, so share it. */
export async function startCodeServer(options: CodeServerOptions): Promise<CodeServer> {
  const { node, entry } = codeServerProgram;
  if (!existsSync(entry) || !existsSync(options.vsix)) {
    throw new Error('code-server or the .vsix is missing. "npm test -- extensions/vscode" prepares both.');
  }

  const folder = realpathSync(mkdtempSync(join(tmpdir(), "axle-code-")));
  const home = options.env?.AXLE_HOME ?? join(folder, ".axle");
  const extensions = join(folder, "extensions");
  const env = {
    // Under `bun --bun`, PATH starts with a folder in which `node` is bun.
    PATH: process.env.PATH?.replace(/[^:;]*bun-node[^:;]*[:;]/g, ""),
    HOME: folder,
    SHELL: "/bin/bash",
    AXLE_HOME: home,
    AXLE_DISCOVER: "0",
    AXLE_KEYCHAIN: "0",
    // With no gallery, it asks no marketplace for anything.
    EXTENSIONS_GALLERY: "{}",
    ...options.env,
  };
  const configure = (settings: Record<string, unknown>): void => {
    const text = JSON.stringify({ ...SETTINGS, ...options.settings, ...settings });
    writeFiles(join(folder, "data"), { "User/settings.json": text, "Machine/settings.json": text });
  };
  configure({});

  const args = [entry, "--user-data-dir", join(folder, "data"), "--extensions-dir", extensions];
  await promisify(execFile)(node, [...args, "--install-extension", options.vsix], { env });

  const flags = ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  if (!options.workspaceTrust) flags.push("--disable-workspace-trust");
  // In a group of its own, so that its extension hosts can be ended with it.
  const child = spawn(node, [...args, ...flags], {
    env,
    detached: true,
  });
  let complaints = "";
  child.stderr.on("data", (chunk) => {
    complaints += chunk;
  });
  const exited = once(child, "exit");
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      const address = /listening on (http:\S+)/.exec(line)?.[1];
      if (address) resolve(address);
    });
    void exited.then(() => reject(new Error(`code-server ended before it listened. ${complaints}`)));
  });

  const cores = (): number[] => processesFrom(extensions);
  return {
    url,
    folder,
    home,
    configure,
    cores,
    useModel(apiBase, config) {
      const models = [{ name: "scripted", provider: "openai", model: "scripted", apiBase }];
      writeFiles(home, { "config.yaml": stringify({ models, ...config }) });
    },
    async close() {
      for (const pid of cores()) {
        try {
          process.kill(pid);
        } catch {
          // A core ends by itself when its window closes, and may just have.
        }
      }
      if (child.pid) process.kill(-child.pid, "SIGKILL");
      await exited;
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

function processesFrom(folder: string): number[] {
  const isCore = (pid: string): boolean => {
    try {
      const [program, command] = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
      return program?.startsWith(folder) === true && command === "serve";
    } catch {
      return false; // It has just ended.
    }
  };
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name) && isCore(name))
    .map(Number);
}
