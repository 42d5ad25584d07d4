import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

const PLUGIN = `import word from "word";
  export default { name: "p", setup: (api) => api.registerCommand({ name: word, handler: () => word }) };`;

function manifest(name: string, marker: string, more: object = {}): string {
  const scripts = { postinstall: `echo ran > ${marker}` };
  return JSON.stringify({ name, version: "1.0.0", scripts, trustedDependencies: ["word"], ...more });
}

/** An npm registry on loopback. */
function registry(packages: Record<string, Record<string, string>>): string {
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch({ url }) {
      const { origin, pathname } = new URL(url);
      const name = decodeURIComponent(pathname.slice(1)).replace(/\.tgz$/, "");
      const files = packages[name];
      if (!files) return new Response("{}", { status: 404 });
      if (pathname.endsWith(".tgz")) {
        const packed = Object.entries(files).map(([path, text]) => [`package/${path}`, text]);
        return new Response(await new Bun.Archive(Object.fromEntries(packed), { compress: "gzip" }).bytes());
      }
      const version = {
        ...JSON.parse(files["package.json"] ?? ""),
        dist: { tarball: `${origin}/${name}.tgz` },
      };
      return Response.json({ name, "dist-tags": { latest: "1.0.0" }, versions: { "1.0.0": version } });
    },
  });
  onTestFinished(() => server.stop(true));
  return server.url.href;
}

test("plugins install from a file, a folder, git and npm with their packages, and no script runs", async () => {
  const marker = join(tempFolder(), "marker");
  const needs = { dependencies: { word: "1" }, peerDependencies: { "@cline/sdk": "*" } };
  const listed = { ...needs, cline: { plugins: [{ paths: ["main.ts"] }] } };
  const env = {
    NPM_CONFIG_REGISTRY: registry({
      word: { "package.json": manifest("word", marker), "index.js": 'module.exports = "hello";' },
      "@team/packed": { "package.json": manifest("@team/packed", marker, listed), "main.ts": PLUGIN },
    }),
  };
  const repository = tempFolder({ "package.json": manifest("cloned", marker, needs), "index.ts": PLUGIN });
  const git = (...args: string[]) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], {
      cwd: repository,
    });
  git("init", "--quiet", "--initial-branch=v1");
  git("add", ".");
  git("commit", "--quiet", "-m", "first");

  const axle = await setUp({
    files: {
      "single.ts": 'export default { name: "single" };',
      "local/package.json": manifest("local", marker, needs),
      "local/index.ts": PLUGIN,
    },
  });
  const plugin = (...args: string[]) => axle.run(["plugin", ...args], { env });
  for (const source of ["single.ts", "./local", `${pathToFileURL(repository)}#v1`, "@team/packed@^1"])
    expect(await plugin("install", source)).toMatchObject({ code: 0, stderr: "" });

  expect(JSON.parse((await plugin("list", "--json")).stdout)).toMatchObject([
    { name: "cloned", commands: ["hello"] },
    { name: "local", commands: ["hello"] },
    { name: "single", status: "loaded" },
    { name: "team-packed", commands: ["hello"] },
  ]);
  expect(existsSync(marker)).toBe(false);

  await Bun.write(
    join(axle.workspace, "local/package.json"),
    manifest("local", marker, { dependencies: { gone: "1" } }),
  );
  expect((await plugin("install", "./local")).stderr).toMatch(/Cannot install \.\/local: .*gone/);
  expect((await plugin("install", "typo.ts")).stderr).toContain("there is no such file or folder");
  expect((await plugin("remove", "../..")).stderr).toContain('You have no plugin "../.."');
  expect((await plugin("remove", "cloned")).code).toBe(0);
  expect(readdirSync(join(axle.home, "plugins")).sort()).toEqual(["local", "single.ts", "team-packed"]);
  expect(existsSync(join(axle.home, "plugins/local/node_modules/word"))).toBe(true);
});
