import { join } from "node:path";
import { $ } from "bun";
import { inNamespace, isolationObstacle } from "../isolation.ts";
import { npmPackage } from "../package-cache.ts";
import type { Suite } from "../suite.ts";

const RUNNER = "@modelcontextprotocol/conformance";

export const mcpConformance: Suite = {
  name: "mcp",
  summary: "The MCP project's client conformance scenarios, through the executable.",
  onlyByName: true,

  async run({ executable, scratch }) {
    const runner = join(await npmPackage(`${RUNNER}@0.1.16`), RUNNER, "dist", "index.js");
    const client = `"${process.execPath}" "${join(import.meta.dir, "..", "mcp-conformance-client.ts")}"`;
    const env = { ...process.env, AXLE_EXECUTABLE: executable, AXLE_SCRATCH: scratch };
    // The runner's servers listen on every interface.
    const isolated = (await isolationObstacle()) ? [] : inNamespace;

    const listing = await $`${process.execPath} ${runner} list --client`.text();
    const scenarios = [...listing.matchAll(/^ +- (\S+)/gm)].map(([, name = ""]) => name);
    let passed = 0;
    for (const scenario of scenarios) {
      const { exitCode, stderr } =
        await $`${isolated} ${process.execPath} ${runner} client --command ${client} --scenario ${scenario}`
          .cwd(scratch)
          .env(env)
          .quiet()
          .nothrow();
      console.log(`${exitCode === 0 ? "passed" : "FAILED"}  ${scenario}`);
      if (exitCode === 0) passed++;
      else
        console.log(
          String(stderr)
            .match(/^.{0,200}(FAILURE|WARNING|Error|timed out).{0,300}/gm)
            ?.join("\n"),
        );
    }
    return [{ name: `client scenarios passed, of ${scenarios.length}`, value: passed, unit: "" }];
  },
};
