import { z } from "zod";
import { readRecord, writeRecord } from "../store/records.ts";

const Text = z.string().catch("");
const Flag = z.boolean().catch(false);

/** Only what Axle uses, and forgivingly, so that one odd field does not cost a server its tools. */
export const listed = {
  tools: z.object({
    name: z.string().min(1).max(200),
    description: Text,
    inputSchema: z.record(z.string(), z.unknown()).catch({}),
    annotations: z.object({ readOnlyHint: Flag }).catch({ readOnlyHint: false }),
  }),
  resources: z.object({ uri: z.string(), name: Text, description: Text }),
  resourceTemplates: z.object({ uriTemplate: z.string(), name: Text, description: Text }),
  prompts: z.object({
    name: z.string().min(1).max(200),
    description: Text,
    arguments: z.array(z.object({ name: z.string(), description: Text, required: Flag })).catch([]),
  }),
};
export type ListName = keyof typeof listed;

const Catalog = z.object({
  instructions: z.string(),
  tools: z.array(listed.tools),
  resources: z.array(listed.resources),
  resourceTemplates: z.array(listed.resourceTemplates),
  prompts: z.array(listed.prompts),
});
/** What a server offers. */
export type Catalog = z.infer<typeof Catalog>;
export type ServerTool = Catalog["tools"][number];
export type ServerPrompt = Catalog["prompts"][number];

export const NOTHING: Catalog = {
  instructions: "",
  tools: [],
  resources: [],
  resourceTemplates: [],
  prompts: [],
};

/** What it offered last time, so that its tools are there before it has started. */
export function recallCatalog(path: string): Catalog {
  try {
    return readRecord(path, Catalog) ?? NOTHING;
  } catch {
    return NOTHING;
  }
}

export function keepCatalog(path: string, catalog: Catalog): void {
  try {
    writeRecord(path, catalog);
  } catch {
    // It only saves time.
  }
}
