/** Reads an address as people type it: with no scheme it is HTTPS, or HTTP on this machine. */
export function parseAddress(written: string): URL | undefined {
  const text = written.trim();
  if (/^[a-z][a-z\d+.-]*:(?!\d+([/?#]|$))/i.test(text)) return URL.parse(text) ?? undefined;
  if (/^[./\\]/.test(text)) return undefined;
  const isLocal = /^(localhost|127(\.\d+){3}|\[::1\])([:/]|$)/i.test(text);
  return URL.parse(`${isLocal ? "http" : "https"}://${text}`) ?? undefined;
}

export function isWebAddress({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

/** What permission rules match: the name, and the port unless it is the usual one. */
export function hostOf({ hostname, port }: URL): string {
  return hostname.replace(/\.+$/, "") + (port && `:${port}`);
}
