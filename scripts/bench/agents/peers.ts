import { join } from "node:path";
import { stringify } from "yaml";
import { npmPackage } from "../package-cache.ts";
import type { Peer } from "./agent.ts";

const nodePackage = `node-linux-${process.arch}`;
const nodeVersion = "24.24.0";
const apiKey = "bench-key";

const codex: Peer = {
  name: "codex",
  spec: "@openai/codex@0.177.3",
  program: (modules, node) => [node, join(modules, ".bin/codex")],
  launch: ({ program, modelUrl, prompt }) => ({
    command: [...program, "exec", "--dangerously-bypass-approvals-and-sandbox", prompt],
    files: {
      ".codex/config.toml": [
        'model = "scripted"',
        'model_provider = "bench"',
        "[model_providers.bench]",
        'name = "bench"',
        `base_url = "${modelUrl}"`,
        'wire_api = "responses"',
      ].join("\n"),
    },
  }),
  // Codex has no tool for reading. Its model uses the shell.
  read: (path) => ({ name: "exec_command", args: { cmd: `cat '${path}'` } }),
};

const pi: Peer = {
  name: "pi",
  spec: "@mariozechner/pi-coding-agent@0.73.1",
  program: (modules, node) => [node, join(modules, ".bin/pi")],
  launch: ({ program, modelUrl, prompt }) => ({
    command: [...program, "--provider", "bench", "--model", "scripted", "--print", prompt],
    files: {
      ".pi/agent/models.json": JSON.stringify({
        providers: {
          bench: { baseUrl: modelUrl, api: "openai-completions", apiKey, models: [{ id: "scripted" }] },
        },
      }),
    },
  }),
  read: (path) => ({ name: "read", args: { path } }),
};

const cline: Peer = {
  name: "cline",
  spec: "cline@3.0.76",
  program: (modules) => [join(modules, `@cline/cli-linux-${process.arch}/bin/cline`)],
  launch: ({ program, modelUrl, prompt }) => ({
    prepare: [...program, "auth", "-p", "openai-compatible", "-k", apiKey, "-m", "scripted", "-b", modelUrl],
    command: [...program, "--provider", "openai-compatible", "--model", "scripted", prompt],
  }),
  read: (path) => ({ name: "read_files", args: { files: [{ path }] } }),
  finish: { name: "submit_and_exit", args: { summary: "All the files have been read.", verified: true } },
};

const continueCli: Peer = {
  name: "continue",
  spec: "@continuedev/cli@1.5.47",
  program: (modules, node) => [node, join(modules, ".bin/cn")],
  launch: ({ program, home, modelUrl, prompt }) => ({
    command: [...program, "--config", join(home, "config.yaml"), "--auto", "--print", prompt],
    files: {
      "config.yaml": stringify({
        name: "bench",
        version: "1.0.0",
        schema: "v1",
        models: [{ name: "bench", provider: "openai", model: "scripted", apiBase: modelUrl, apiKey }],
      }),
    },
  }),
  read: (filepath) => ({ name: "Read", args: { filepath } }),
};

const opencode: Peer = {
  name: "opencode",
  spec: "opencode-ai@1.19.5",
  // Its install script, which is not run, only links this file into place.
  program: (modules) => [join(modules, `opencode-linux-${process.arch}/bin/opencode`)],
  launch: ({ program, modelUrl, prompt }) => ({
    command: [...program, "run", "--auto", "--model", "bench/scripted", prompt],
    files: {
      ".config/opencode/opencode.json": JSON.stringify({
        provider: {
          bench: {
            npm: "@ai-sdk/openai-compatible",
            options: { baseURL: modelUrl, apiKey },
            models: { scripted: {} },
          },
        },
      }),
    },
  }),
  read: (filePath) => ({ name: "read", args: { filePath } }),
};

export const peers: Peer[] = [codex, pi, cline, continueCli, opencode];

/** The Node on which all npm commands run. Some peers need a newer one than Axle does. */
export async function installNode(): Promise<string> {
  return join(await npmPackage(`${nodePackage}@${nodeVersion}`), nodePackage, "bin/node");
}

/** Installs a peer if need be, and gives the command that starts it. */
export async function installPeer(peer: Peer): Promise<string[]> {
  return peer.program(await npmPackage(peer.spec), await installNode());
}
