/** Hex digits from the system's secure source. The default is short enough to type. */
export function randomId(bytes = 6): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(bytes))).toString("hex");
}
