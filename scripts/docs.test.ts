import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { lexer, walkTokens } from "marked";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadConfig } from "../core/config/load-config.ts";
import { Config } from "../core/config/schema.ts";
import { projectRoot } from "./paths.ts";
import { tempFolder } from "./testing/temp-folder.ts";

const pages = ["README.md", ...new Bun.Glob("docs/*.md").scanSync(projectRoot)].sort();

function tokensOf(path, type) {
  const found = [];
  walkTokens(lexer(readFileSync(path, "utf8")), (token) => {
    if (token.type === type) found.push(token);
  });
  return found;
}

/** As GitHub makes them. */
function anchorsOf(path) {
  return tokensOf(path, "heading").map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function linksOf(page) {
  const path = join(projectRoot, page);
  return [...tokensOf(path, "link"), ...tokensOf(path, "image")]
    .filter(({ href }) => !/^[a-z]+:/.test(href))
    .map(({ href }) => {
      const [file, anchor] = href.split("#");
      return { page, href, anchor, target: file ? join(dirname(path), file) : path };
    });
}

test("every link in the manual leads to a file, and to a heading if it names one", () => {
  const links = pages.flatMap(linksOf);
  const anchors = new Map(
    pages.map((page) => join(projectRoot, page)).map((path) => [path, anchorsOf(path)]),
  );
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchors.get(target)?.includes(anchor)),
  );

  expect(links.length).toBeGreaterThan(pages.length);
  expect(broken.map(({ page, href }) => `${page}: ${href}`)).toEqual([]);
});

test("the README leads to every page", () => {
  const listed = linksOf("README.md").map(({ target }) => target);
  expect(pages.slice(1).filter((page) => !listed.includes(join(projectRoot, page)))).toEqual([]);
});

test("every config in the manual loads with no warning", async () => {
  const isConfig = (text) => Object.keys(parse(text) ?? {}).some((key) => key in Config.shape);
  const configs = pages.flatMap((page) =>
    tokensOf(join(projectRoot, page), "code")
      .filter(({ lang, text }) => lang === "yaml" && isConfig(text))
      .map(({ text }) => ({ page, text })),
  );

  const faults = [];
  for (const { page, text } of configs) {
    const keys = [...text.matchAll(/secrets\.(\w+)/g)].map(([, name]) => `${name}=some-value\n`).join("");
    const home = tempFolder({ "config.yaml": text, ".env": keys });
    const { warnings } = await loadConfig({ home, workspaceRoot: tempFolder() }).catch((error) => ({
      warnings: [error.message],
    }));
    faults.push(...warnings.map((warning) => `${page}: ${warning}`));
  }
  expect(configs.length).toBeGreaterThan(10);
  expect(faults).toEqual([]);
});
