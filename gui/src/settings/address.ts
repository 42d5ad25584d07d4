/** A name that no public authority certifies, so its server most likely speaks plain HTTP. */
const PRIVATE_HOST = /^([^.]+|[\d.]+|.+\.(local|localhost|lan|internal))$/;

/** An address as people type or paste it, as a server's base. Text that is no address is left for the core to name. */
export function completeAddress(typed: string): string {
  const text = typed.trim().replace(/\/(chat\/completions|completions|models)\/?$/, "");
  const url = /^$|:\/\/|\$\{|^\//.test(text) ? undefined : urlOf(`http://${text}`);
  if (!url) return text;

  const isPlain = PRIVATE_HOST.test(url.hostname) && !url.port.endsWith("443");
  return `${isPlain ? "http" : "https"}://${text}`;
}

export function urlOf(address = ""): URL | undefined {
  return URL.canParse(address) ? new URL(address) : undefined;
}
