import type { Image } from "../protocol/items.ts";

const SIGNATURES = [
  ["image/png", "iVBORw0KGg"],
  ["image/jpeg", "/9j/"],
  ["image/gif", "R0lGOD"],
  ["image/webp", "UklGR"],
] as const;

/** What base64 really holds. A broken or mislabelled picture in the history would fail every later request. */
export function pictureType(data: string): Image["mediaType"] | undefined {
  if (/[^A-Za-z0-9+/=]/.test(data)) return undefined;
  return SIGNATURES.find(([, start]) => data.startsWith(start))?.[0];
}
