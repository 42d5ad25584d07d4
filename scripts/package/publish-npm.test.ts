import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { VERSION } from "../../core/version.ts";
import { TARGETS } from "../targets.ts";
import { tempFolder } from "../testing/temp-folder.ts";
import { writeArchive } from "./archives.ts";
import { shellEnvironment } from "./npm.ts";
import { publishToNpm } from "./publish-npm.ts";
import { platformPackage, releaseFiles, SDK, tarballName, WRAPPER, writeChecksums } from "./release-files.ts";

const ORDER = [...TARGETS.map(platformPackage), SDK, WRAPPER];
const SLOW = 180_000;

/** A whole set of tiny packages, and a registry on loopback that is the only one that npm is told of. */
async function setUpRelease() {
  const folder = tempFolder(Object.fromEntries(releaseFiles(TARGETS).map((name) => [name, name])));
  const pack = (name: string, fields = {}) => {
    const files = { "package.json": JSON.stringify({ name, version: VERSION, ...fields }) };
    return writeArchive(join(folder, tarballName(name)), { root: "package", files });
  };
  for (const name of ORDER) await pack(name);
  await writeChecksums(folder);

  const registry = { stored: new Map<string, object>(), requests: 0, refuses: "" };
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      registry.requests++;
      const name = decodeURIComponent(new URL(request.url).pathname.slice(1));
      if (request.method === "GET")
        return Response.json(registry.stored.get(name) ?? {}, {
          status: registry.stored.has(name) ? 200 : 404,
        });
      if (name === registry.refuses || registry.stored.has(name))
        return Response.json({ error: "No." }, { status: 403 });
      registry.stored.set(name, await request.json());
      return Response.json({});
    },
  });
  onTestFinished(() => server.stop(true));

  const settings = `registry=${server.url}\n//${server.url.host}/:_authToken=test\nupdate-notifier=false\n`;
  const home = tempFolder({ ".npmrc": settings });
  const env = {
    PATH: shellEnvironment().PATH,
    HOME: home,
    USERPROFILE: home,
    npm_config_registry: server.url.href,
  };
  const lines: string[] = [];
  const publish = (dryRun = false) =>
    publishToNpm({ folder, dryRun, env, report: (line) => lines.push(line) });
  return { folder, pack, registry, lines, publish };
}

test(
  "a dry run names every package, and sends nothing",
  async () => {
    const { publish, lines, registry } = await setUpRelease();
    await publish(true);
    expect(lines).toEqual(ORDER.map((name) => `Would publish ${name}@${VERSION}`));
    expect(registry.requests).toBe(0);
  },
  SLOW,
);

test(
  "the wrapper goes last, and a run that failed is taken up only with the same files",
  async () => {
    const { publish, registry, pack, folder } = await setUpRelease();
    registry.refuses = ORDER[2];
    await expect(publish()).rejects.toThrow(`npm did not publish ${ORDER[2]}`);
    expect([...registry.stored.keys()]).toEqual(ORDER.slice(0, 2));

    registry.refuses = "";
    await pack(ORDER[0], { description: "Built again" });
    await writeChecksums(folder);
    await expect(publish()).rejects.toThrow("already published with other contents");

    await pack(ORDER[0]);
    await writeChecksums(folder);
    await publish();
    expect([...registry.stored.keys()]).toEqual(ORDER);
  },
  SLOW,
);

test("a set that is mismatched, changed or incomplete is refused before anything is sent", async () => {
  const { publish, registry, pack, folder } = await setUpRelease();
  await pack(SDK, { version: "0.0.1" });
  await writeChecksums(folder);
  await expect(publish()).rejects.toThrow(`holds ${SDK}@0.0.1, not ${SDK}@${VERSION}`);

  writeFileSync(join(folder, tarballName(WRAPPER)), "changed");
  await expect(publish()).rejects.toThrow(`${tarballName(WRAPPER)} does not match SHA256SUMS`);

  rmSync(join(folder, tarballName(ORDER[5])));
  await expect(publish()).rejects.toThrow(`${tarballName(ORDER[5])} is missing`);
  expect(registry.requests).toBe(0);
});
