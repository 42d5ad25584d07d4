import { resolve } from "node:path";
import { axleHome } from "../../core/config/home.ts";
import { UserError } from "../../core/errors.ts";
import { randomId } from "../../core/random-id.ts";
import { needWritableHome } from "../../core/store/home-fault.ts";
import { isFolder } from "../../core/workspace/workspace.ts";
import { wholeNumber } from "../parse-arguments.ts";
import { startCore } from "../start-core.ts";
import { stopSignal } from "../terminal/exit.ts";
import { report } from "../terminal/print.ts";
import { Access } from "../web/access.ts";
import { openAsApp, openInBrowser } from "../web/open-browser.ts";
import { DEFAULT_PORT, serveWeb } from "../web/server.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  words: "[FOLDER...]",
  flags: {
    port: {
      value: "PORT",
      help: `The port on 127.0.0.1. By default the first free one from ${DEFAULT_PORT}.`,
    },
    "no-open": { help: "Only print the address." },
    app: { help: "Open it as a desktop window of its own." },
    config: configFlag,
  },
  details:
    "The workspace is FOLDER, or the current folder. The token is AXLE_TOKEN, or else new at each start.",

  async run({ port, "no-open": noOpen, app, config }, folders) {
    if (app && noOpen) throw new UserError("usage", "Choose one of --app and --no-open.");
    const wanted = port === undefined ? undefined : wholeNumber("--port", port, 0, 65535);
    const workspaceRoots = (folders.length > 0 ? folders : ["."]).map((folder) => resolve(folder));
    const missing = workspaceRoots.find((root) => !isFolder(root));
    if (missing) throw new UserError("usage", `${missing} is not a folder. Name the folder to work in.`);

    needWritableHome(axleHome());
    const stopped = stopSignal();
    const core = startCore({ configFile: config, workspaceRoots });
    try {
      const access = new Access(process.env.AXLE_TOKEN || randomId(24));
      const address = `http://127.0.0.1:${await serveWeb(core, access, wanted)}/`;
      report(`Axle is working in ${workspaceRoots.join(", ")}. Ctrl+C stops it.`);
      process.stdout.write(`${address}?token=${encodeURIComponent(access.token)}\n`);

      const open = app ? openAsApp : openInBrowser;
      if (!noOpen) open(`${address}?ticket=${access.issueTicket()}`, (text) => report(text, "yellow"));
      return await stopped;
    } finally {
      await core.close();
    }
  },
});
