import { isatty } from "node:tty";
import { UserError } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { McpOffer, McpServer } from "../../protocol/methods/mcp.ts";
import { withClient } from "../start-core.ts";
import { plural } from "../terminal/amounts.ts";
import { askLine, confirm } from "../terminal/ask.ts";
import { exitCodes } from "../terminal/exit.ts";
import { oneLine, print, printJson, report } from "../terminal/print.ts";
import { unknownWord } from "../unknown-word.ts";
import { configFlag, defineCommand } from "./command.ts";

interface Options {
  json?: boolean;
  yes?: boolean;
  "no-open"?: boolean;
}

interface Action {
  /** Its words in the help. Those in brackets are optional, and `…` takes any number. */
  words: string;
  help: string;
  run(client: Client, words: string[], options: Options): Promise<number | undefined>;
}

const STATES = {
  off: "off",
  idle: "idle",
  starting: "starting",
  ready: "ready",
  signIn: "sign in",
  failed: "failed",
};

const setting = (
  words: string,
  help: string,
  choice: { enabled?: boolean; autoApprove?: boolean },
  now: string,
) => ({
  words,
  help,
  async run(client: Client, [server = "", tool]: string[]) {
    await client.request("mcp/set", { server, tool, ...choice });
    print(`${tool ? `${server}/${tool}` : server} ${now}.`);
    return undefined;
  },
});

const actions: Record<string, Action> = {
  list: { words: "", help: "Start each server, and show its status", run: list },
  show: { words: "SERVER", help: "Its status and tools", run: list },
  logs: {
    words: "SERVER",
    help: "What it logged last",
    async run(client, [server = ""]) {
      print((await client.request("mcp/logs", { server })).text.trimEnd() || `${server} has logged nothing.`);
    },
  },
  on: setting("SERVER [TOOL]", "Turn a server or a tool on", { enabled: true }, "is on"),
  off: setting("SERVER [TOOL]", "Turn it off", { enabled: false }, "is off"),
  approve: setting(
    "SERVER TOOL",
    "Let a tool run without asking",
    { autoApprove: true },
    "runs without asking",
  ),
  ask: setting("SERVER TOOL", "Take that back", { autoApprove: false }, "is no longer auto-approved"),
  call: { words: "SERVER TOOL [JSON]", help: "Try a tool", run: call },
  add: {
    words: "NAME URL|COMMAND [ARG…]",
    help: 'Add a server. Put "--" before a command with flags',
    run: add,
  },
  remove: {
    words: "SERVER",
    help: "Remove one from Axle's config",
    async run(client, [server = ""]) {
      await client.request("mcp/remove", { server });
      print(`${server} is removed.`);
    },
  },
  search: { words: "WORD", help: "Search the MCP registry by name", run: search },
  install: { words: "ID", help: "Show a registry server's command, then add it", run: install },
  login: { words: "SERVER", help: "Sign in with OAuth", run: login },
  logout: {
    words: "SERVER",
    help: "Forget its tokens",
    async run(client, [server = ""]) {
      await client.request("mcp/signOut", { server });
      print(`Signed out of ${server}.`);
    },
  },
};

export const command = defineCommand({
  words: "[ACTION]",
  flags: {
    json: { help: "Print the result of list, show, call or search as JSON." },
    yes: { short: "y", help: "Install without asking." },
    "no-open": { help: "Only print the address to sign in at." },
    config: configFlag,
  },
  actions: Object.fromEntries(
    Object.entries(actions).map(([name, { words, help }]) => [`${name} ${words}`, help]),
  ),

  async run({ config, ...options }, [name = "list", ...words]) {
    const action = Object.hasOwn(actions, name) ? actions[name] : undefined;
    if (!action)
      throw unknownWord(`"axle mcp" has no "${name}".`, name, Object.keys(actions), 'See "axle mcp --help".');
    const expected = action.words.split(" ").filter(Boolean);
    const tooFew = words.length < expected.filter((word) => !word.startsWith("[")).length;
    if (tooFew || (words.length > expected.length && !action.words.includes("…"))) {
      throw new UserError("usage", `Use: axle mcp ${name} ${action.words}`);
    }
    const code = await withClient("axle mcp", { configFile: config }, (client) =>
      action.run(client, words, options),
    );
    return code ?? exitCodes.done;
  },
});

async function list(client: Client, [server]: string[], { json }: Options): Promise<undefined> {
  const listing = await client.request("mcp/list", { server, wait: true });
  if (json) return void printJson(listing);

  for (const warning of listing.warnings) report(warning, "yellow");
  if (listing.servers.length === 0)
    print('No MCP server is configured. Try "axle mcp search WORD" or "axle mcp add".');
  const width = Math.max(...listing.servers.map(({ name }) => name.length));
  for (const each of listing.servers) {
    const tools = each.state === "ready" ? plural(each.tools.length, "tool") : "";
    print(
      `${each.name.padEnd(width)}  ${STATES[each.state].padEnd(8)}${tools.padEnd(10)}${oneLine(each.target, 70)}`,
    );
    if (each.error) print(`  ${each.error}`);
    if (server !== undefined) print(details(each));
  }
}

function details({ source, tools, resources, prompts }: McpServer): string {
  const lines = tools.map(({ name, description, enabled, autoApprove, readOnly }) => {
    const marks = [!enabled && "off", autoApprove && "auto-approved", readOnly && "read-only"].filter(
      Boolean,
    );
    return `  ${name}${marks.length > 0 ? ` (${marks.join(", ")})` : ""}: ${oneLine(description, 80)}`;
  });
  return [`From ${source}. Resources: ${resources}. Prompts: ${prompts}.`, ...lines].join("\n");
}

async function call(
  client: Client,
  [server = "", tool = "", text = "{}"]: string[],
  { json }: Options,
): Promise<number> {
  const result = await client.request("mcp/call", { server, tool, arguments: objectOf(text) });
  if (json) printJson(result);
  else print(result.text);
  return result.failed ? exitCodes.failed : exitCodes.done;
}

function objectOf(text: string): Record<string, unknown> {
  try {
    const value = JSON.parse(text);
    if (value?.constructor === Object) return value;
  } catch {
    // Explained below.
  }
  throw new UserError("usage", `The arguments must be one JSON object, such as '{"city":"Oslo"}'.`);
}

async function add(client: Client, [name, target = "", ...args]: string[]): Promise<undefined> {
  const isAddress = /^(http|ws)s?:\/\//i.test(target) && args.length === 0;
  const config = isAddress
    ? { name, url: target }
    : { name, command: target, ...(args.length > 0 && { args }) };
  await client.request("mcp/add", { config });
  print(`Added. Check it with: axle mcp show ${name}`);
}

async function search(client: Client, [query = ""]: string[], { json }: Options): Promise<undefined> {
  const found = await client.request("mcp/search", { query });
  if (json) return void printJson(found);
  for (const { id, version, description } of found.offers)
    print(`${id} ${version}\n  ${oneLine(description, 100)}`);
  if (found.nextCursor) report("There are more. A longer word narrows the search.", "dim");
  report(
    found.offers.length > 0 ? 'Add one with "axle mcp install ID".' : `No server has "${query}" in its name.`,
    "dim",
  );
}

async function install(client: Client, [id = ""]: string[], { yes }: Options): Promise<number> {
  const { offers } = await client.request("mcp/search", { query: id });
  const offer = offers.find((each) => each.id === id);
  if (!offer)
    throw new UserError("notFound", `The registry has no "${id}". Take an ID from "axle mcp search".`);
  const { config, target } = offer;
  if (!config) throw new UserError("usage", `${id}: ${target}`);

  print(
    `${id} ${offer.version} ${config.command ? "runs this on your machine" : "connects to"}:\n\n  ${target}\n`,
  );
  if (!yes && !isatty(0)) throw new UserError("usage", "Nothing was added. Add --yes to agree.");
  if (!yes && !(await confirm("Nobody has checked it for you. Add it?"))) return exitCodes.failed;

  const inputs = isatty(0) ? await askFor(offer.inputs) : [];
  await client.request("mcp/add", { config, inputs });
  for (const { name, description } of offer.inputs) {
    if (!inputs.some((input) => input.name === name))
      print(`It needs ${description}\n  axle auth set ${name}`);
  }
  print(`Added. Check it with: axle mcp show ${config.name}`);
  return exitCodes.done;
}

async function askFor(inputs: McpOffer["inputs"]) {
  const answers = [];
  for (const { name, description, secret } of inputs) {
    const value = await askLine(`${oneLine(description, 200)}: `, { isSecret: secret });
    if (value) answers.push({ name, value, secret });
  }
  return answers;
}

async function login(client: Client, [server = ""]: string[], options: Options): Promise<number> {
  const { url } = await client.request("mcp/signIn", { server });
  const status = async () => (await client.request("mcp/list", { server })).servers[0];
  const before = await status();

  // The server starts afresh once the browser has come back.
  const outcome = new Promise<McpServer>((resolve) => {
    let hasMoved = false;
    client.on("mcp/changed", async () => {
      const now = await status();
      hasMoved ||=
        now?.state !== before?.state || now?.error !== before?.error || now?.signedIn !== before?.signedIn;
      if (now && hasMoved && now.state !== "idle" && now.state !== "starting") resolve(now);
    });
  });
  print(`Sign in at ${url}`);
  if (!options["no-open"]) (await import("../web/open-browser.ts")).openInBrowser(url, report);

  const { state, error } = await outcome;
  if (state !== "ready") throw new Error(`MCP server "${server}": ${error}`);
  print(`Signed in to ${server}.`);
  return exitCodes.done;
}
