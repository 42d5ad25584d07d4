import type { z } from "zod";
import { type DownloadOptions, download, fetchFault } from "./download.ts";

export async function requestJson<Value>(
  url: URL,
  schema: z.ZodType<Value>,
  options: DownloadOptions,
): Promise<Value> {
  const headers = { accept: "application/json", ...options.headers };
  const { bytes } = await download(url, { ...options, headers });

  let reply: unknown;
  try {
    reply = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw fetchFault(url, "its reply is not JSON. Check the address in the config.");
  }
  const { data, error } = schema.safeParse(reply);
  if (!error) return data;
  const [issue] = error.issues;
  throw fetchFault(
    url,
    `its reply has another shape (${[...(issue?.path ?? []), issue?.message].join(": ")}).`,
  );
}
