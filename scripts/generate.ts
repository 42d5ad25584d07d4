import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { configJsonSchema } from "../core/config/json-schema.ts";
import { kotlinProtocol } from "./generate/kotlin.ts";
import { protocolReference } from "./generate/protocol-reference.ts";
import { protocolSchema } from "./generate/protocol-schema.ts";
import { projectRoot } from "./paths.ts";

/** Files that are made from the source and committed. `npm run check` fails when one is stale. */
const generated: Record<string, () => string> = {
  "protocol/generated/protocol.schema.json": () => `${JSON.stringify(protocolSchema(), null, 2)}\n`,
  "core/config/generated/config.schema.json": () => `${JSON.stringify(configJsonSchema(), null, 2)}\n`,
  "docs/protocol-reference.md": () => protocolReference(protocolSchema()),
  "extensions/intellij/bridge/src/main/kotlin/generated/Protocol.kt": () => kotlinProtocol(protocolSchema()),
};

export function staleFiles(): string[] {
  return Object.entries(generated)
    .filter(([name, make]) => {
      const path = join(projectRoot, name);
      return !existsSync(path) || readFileSync(path, "utf8") !== make();
    })
    .map(([name]) => name);
}

if (import.meta.main) {
  for (const [name, make] of Object.entries(generated)) {
    mkdirSync(dirname(join(projectRoot, name)), { recursive: true });
    writeFileSync(join(projectRoot, name), make());
  }
}
