import { megabytes } from "../../protocol/sizes.ts";
import { withClient } from "../start-core.ts";
import { counted } from "../terminal/amounts.ts";
import { exitCodes } from "../terminal/exit.ts";
import { withIndexProgress } from "../terminal/index-progress.ts";
import { print, printJson, report } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";

export const command = defineCommand({
  flags: {
    "install-model": { help: "First download the built-in embedding model, and use it." },
    json: { help: "Print the result of index/build." },
  },
  details:
    'Reads only what changed, and keeps what it did if you stop it. "axle search" does the same by itself.',

  async run({ json, "install-model": installModel }) {
    let started = 0;
    const result = await withClient("axle index", {}, async (client) => {
      if (installModel) {
        report("Installing all-MiniLM-L6-v2 from Hugging Face, and ONNX Runtime from npm.");
        await client.request("index/installModel", {});
      }
      started = performance.now();
      return withIndexProgress(client, () => client.request("index/build", {}));
    });
    const seconds = ((performance.now() - started) / 1000).toFixed(1);

    if (json) printJson(result);
    for (const { files, bytesOnDisk, vectors } of json ? [] : result.roots) {
      const size = megabytes(bytesOnDisk);
      print(
        `Indexed ${counted(files)} ${files === 1 ? "file" : "files"} in ${seconds} s. The index takes ${size}.`,
      );
      if (vectors) print(`${counted(vectors.embedded)} of ${counted(vectors.chunks)} chunks have a vector.`);
    }
    return result.roots.some(({ vectors }) => vectors?.state === "idle") ? exitCodes.failed : exitCodes.done;
  },
});
