import Turndown from "turndown";
import { fenceFor } from "../../../protocol/markdown.ts";
import type { Converted } from "./converter.ts";

const NOT_CONTENT = "script, style, noscript, template, svg, iframe, canvas, nav, title";
const MAX_LINKS = 5000;

/** The part of the DOM that the rules need. The core is compiled without the DOM's types. */
interface Tag {
  textContent: string | null;
  getAttribute(name: string): string | null;
  querySelector(selector: string): Tag | null;
}

function codeBlock(pre: Tag): string {
  const code = (pre.textContent ?? "").replace(/\n$/, "");
  const classes = [pre, pre.querySelector("code")].map((tag) => tag?.getAttribute("class")).join(" ");
  const fence = fenceFor(code);
  return `\n\n${fence}${/\blang(?:uage)?-([\w+#-]+)/.exec(classes)?.[1] ?? ""}\n${code}\n${fence}\n\n`;
}

function tableOf(rows: string): string {
  const [head = "", ...body] = rows.split("\n").filter((line) => line.trim() !== "");
  const columns = head.split(/(?<!\\)\|/).length - 2;
  return `\n\n${[head, `|${" --- |".repeat(Math.max(1, columns))}`, ...body].join("\n")}\n\n`;
}

/** With `base`, links become absolute. */
function htmlToMarkdown(html: string, base?: string): string {
  const turndown = new Turndown({ headingStyle: "atx", bulletListMarker: "-", hr: "---" });
  // The reader is a model, for which snake\_case is only harder to search for and to copy.
  turndown.escape = (text) => text;

  const rule = (filter: Turndown.Filter, replacement: (content: string, tag: Tag) => string) =>
    turndown.addRule(String(filter), {
      filter,
      replacement: (content, node) => replacement(content, node as unknown as Tag),
    });
  const addressIn = (tag: Tag, attribute: string): string | undefined => {
    const written = tag.getAttribute(attribute);
    const url = written && !written.startsWith("#") ? URL.parse(written, base) : null;
    return url && /^(https?|mailto):$/.test(url.protocol) ? url.href : undefined;
  };

  rule("pre", (_, tag) => codeBlock(tag));
  rule("a", (content, tag) => {
    const [label, address] = [content.trim(), addressIn(tag, "href")];
    return label && address ? `[${label.replace(/\s+/g, " ")}](${address})` : content;
  });
  rule("img", (_, tag) => (tag.getAttribute("alt") ? `[image: ${tag.getAttribute("alt")}]` : ""));
  rule(
    ["th", "td"],
    (content) =>
      ` ${content
        .replace(/[\s\u200b]+/g, " ")
        .trim()
        .replaceAll("|", "\\|")} |`,
  );
  rule("tr", (content) => `\n|${content}\n`);
  rule("caption", () => "");
  rule(
    "table",
    (content, tag) => `\n\n${tag.querySelector("caption")?.textContent ?? ""}${tableOf(content)}`,
  );
  return turndown.turndown(html);
}

/** A page without its menus and scripts. */
export function pageToMarkdown(html: string, url: string): Converted {
  let base = url;
  let title = "";
  let titles = 0;
  const links = new Set<string>();

  const content = new HTMLRewriter()
    .on("base[href]", {
      element(tag) {
        base = URL.parse(tag.getAttribute("href") ?? "", url)?.href ?? url;
      },
    })
    .on("title", {
      // Later ones belong to drawings.
      element: () => void titles++,
      text({ text }) {
        if (titles === 1) title += text;
      },
    })
    .on("a[href]", {
      element(tag) {
        const link = URL.parse((tag.getAttribute("href") ?? "").replaceAll("&amp;", "&"), base);
        if (link && links.size < MAX_LINKS) links.add(link.href);
      },
    })
    .on(NOT_CONTENT, { element: (tag) => void tag.remove() })
    // An empty cell would be dropped, and shift the cells after it.
    .on("td, th", { element: (tag) => void tag.append("\u200b") })
    .transform(html);

  return {
    text: htmlToMarkdown(content, base).replaceAll("\u200b", ""),
    title: htmlToMarkdown(title).slice(0, 200),
    links: [...links],
  };
}
