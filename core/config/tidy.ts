import { dirname, isAbsolute, resolve } from "node:path";
import { isMapping } from "./schema.ts";

type Mapping = Record<string, unknown>;

const ROLE_SPELLINGS = new Map([
  ["agent", "chat"],
  ["embeddings", "embed"],
  ["embedding", "embed"],
  ["reranker", "rerank"],
]);

/** Gives one form to what people write in several. Entries keep their places, so that lines can be found. */
export function tidy(given: Mapping): Mapping {
  const root = withoutBlanks(given);
  for (const model of entriesOf(root.models)) {
    const template = isMapping(model.promptTemplates) ? model.promptTemplates.autocomplete : undefined;
    const options = model.autocompleteOptions ?? {};
    if (typeof template === "string" && isMapping(options))
      model.autocompleteOptions = { template, ...options };
    if (!Array.isArray(model.roles)) continue;
    model.roles = [
      ...new Set(model.roles.map((role) => ROLE_SPELLINGS.get(String(role).toLowerCase()) ?? role)),
    ];
  }
  for (const server of entriesOf(root.mcpServers)) {
    if (/^(streamable[-_]?)?http$/i.test(String(server.type))) server.type = "streamable-http";
  }
  return root;
}

/** `deny:` with nothing after it means the same as no `deny`. In a request's body, null has a meaning. */
function withoutBlanks(mapping: Mapping): Mapping {
  const clean = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(clean);
    return isMapping(value) ? withoutBlanks(value) : value;
  };
  const isBlank = (key: string, value: unknown) =>
    value === null || value === undefined || (value === "" && ["apiBase", "apiKey", "proxy"].includes(key));
  return Object.fromEntries(
    Object.entries(mapping)
      .filter(([key, value]) => !isBlank(key, value))
      .map(([key, value]) => [key, key === "extraBodyProperties" ? value : clean(value)]),
  );
}

/** Makes the paths of certificates absolute, for settings that will be used away from their file. */
export function anchorPaths(root: Mapping, file: string): void {
  const anchored = (path: unknown): unknown => {
    if (Array.isArray(path)) return path.map(anchored);
    return typeof path === "string" && !isAbsolute(path) && !/^[~$]|\n/.test(path)
      ? resolve(dirname(file), path)
      : path;
  };
  for (const { requestOptions: options } of [
    root,
    ...entriesOf(root.models),
    ...entriesOf(root.mcpServers),
  ]) {
    if (!isMapping(options)) continue;
    if (options.caBundlePath) options.caBundlePath = anchored(options.caBundlePath);
    const certificate = options.clientCertificate;
    if (isMapping(certificate))
      for (const key of ["cert", "key"]) certificate[key] = anchored(certificate[key]);
  }
}

export function entriesOf(list: unknown): Mapping[] {
  return Array.isArray(list) ? list.filter(isMapping) : [];
}
