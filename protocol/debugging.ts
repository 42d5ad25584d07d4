/** Where `axle serve --tcp` listens by default, and where a host with `AXLE_DEBUG=1` connects. */
export const DEBUG_PORT = 9876;

/** Where in Axle's home a TCP core leaves its token, when `AXLE_TOKEN` gave it none. */
export function debugTokenFile(port: number): string {
  return `run/tcp-${port}.token`;
}
