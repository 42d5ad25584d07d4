import { UserError } from "../errors.ts";
import type { Finding } from "./findings.ts";
import { parseYaml } from "./parse-yaml.ts";
import type { KeyPath } from "./schema.ts";
import { isJson } from "./sources.ts";

/** A config file in the shape of `config.yaml`, not yet checked. */
export interface ParsedConfig {
  path: string;
  text: string;
  root: Record<string, unknown>;
  warnings: Finding[];
  /** Puts the file and the line before each finding. */
  report(findings: Finding[]): Promise<string[]>;
}

export async function parseConfig(path: string, text: string): Promise<ParsedConfig> {
  if (/^\s*```/.test(text)) {
    throw new UserError(
      "config",
      `${path} line 1: it was pasted with its Markdown fence. Remove the \`\`\` lines.`,
    );
  }
  const json = isJson(path) ? (await import("./continue-json.ts")).parseContinueJson(text, path) : undefined;
  let lineOf: ((path: KeyPath) => number) | undefined = json?.lineOf;
  return {
    path,
    text,
    root: json?.root ?? (await parseYaml(text, path)),
    warnings: json?.warnings ?? [],
    async report(findings) {
      if (findings.length === 0) return [];
      // A clean config never loads the parser that knows lines.
      lineOf ??= (await import("./locate.ts")).lineFinder(text);
      return findings.map((finding) => `${path} line ${lineOf?.(finding.path)}: ${finding.message}`);
    },
  };
}
