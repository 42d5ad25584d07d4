import { withClient } from "../start-core.ts";
import { exitCodes } from "../terminal/exit.ts";
import { counted, withIndexProgress } from "../terminal/index-progress.ts";
import { print, printJson } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";

export const command = defineCommand({
  flags: { json: { help: "Print the result of index/build." } },
  details:
    'Reads only what changed, and keeps what it did if you stop it. "axle search" does the same by itself.',

  async run({ json }) {
    const started = performance.now();
    const result = await withClient("axle index", {}, (client) =>
      withIndexProgress(client, () => client.request("index/build", {})),
    );
    const seconds = ((performance.now() - started) / 1000).toFixed(1);

    if (json) printJson(result);
    for (const { files, bytesOnDisk } of json ? [] : result.roots) {
      const size = `${(bytesOnDisk / 1e6).toFixed(1)} MB`;
      print(
        `Indexed ${counted(files)} ${files === 1 ? "file" : "files"} in ${seconds} s. The index takes ${size}.`,
      );
    }
    return exitCodes.done;
  },
});
