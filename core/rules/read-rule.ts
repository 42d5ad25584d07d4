import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join, parse, relative, sep } from "node:path";
import { messageOf } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { decodeText } from "../workspace/text/decode.ts";
import { isWithin, type Workspace } from "../workspace/workspace.ts";
import { conditionOf } from "./conditions.ts";
import { splitFrontMatter } from "./front-matter.ts";
import type { Place } from "./places.ts";
import type { Rule } from "./rule.ts";

const MAX_BYTES = 256 * 1024;
const MAX_NAME = 64;
const MAX_DESCRIPTION = 1024;

/** Never throws: a file that cannot be used gives a rule with a `problem`. */
export function readRule({ path, kind, scope }: Place, workspace: Workspace): Rule {
  const fileName = kind === "skill" ? basename(dirname(path)) : parse(path).name;
  const rule = { id: path, path, kind, scope, name: fileName, enabled: true };
  try {
    const real = realPath(path);
    if (isSecretFile(real)) throw new Error("it is, or links to, a file that may hold secrets");
    if (scope === "workspace") refuseEscape(path, real, workspace);

    const { fields, body } = splitFrontMatter(readText(real));
    const description = oneLine(fields.description, MAX_DESCRIPTION);
    if (kind === "skill" && !description) throw new Error('its front matter has no "description"');
    const condition =
      kind === "rule" ? conditionOf(fields) : ({ type: kind === "skill" ? "request" : "command" } as const);
    return { ...rule, name: oneLine(fields.name, MAX_NAME) ?? fileName, description, text: body, condition };
  } catch (error) {
    return { ...rule, text: "", condition: { type: "command" }, problem: messageOf(error) };
  }
}

/** Rules need no trust, so a repository must not be able to make one of a file that is not its to give. */
function refuseEscape(path: string, real: string, { roots, screen }: Workspace): void {
  const root = roots.find((each) => isWithin(each, path));
  if (root && real === join(realPath(root), relative(root, path))) return;

  const inside = roots.map(realPath).find((each) => isWithin(each, real));
  if (!inside) throw new Error("it links to a file outside the workspace");
  if (relative(inside, real).toLowerCase().split(sep).includes(".git") || screen?.withholds(real)) {
    throw new Error("it links to a file that is kept from the model");
  }
}

function readText(path: string): string {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size > MAX_BYTES) throw new Error("it is larger than 256 KB");
  const text = decodeText(readFileSync(path));
  if (text.includes("\0")) throw new Error("it is not text");
  return text.replace(/\r\n?/g, "\n");
}

function oneLine(value: unknown, length: number): string | undefined {
  if (typeof value !== "string" && typeof value !== "number") return undefined;
  return String(value).replace(/\s+/g, " ").trim().slice(0, length).toWellFormed() || undefined;
}
