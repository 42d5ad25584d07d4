/** Axle's own JSON-RPC error codes. The standard ones (-32700 to -32603) keep their usual meaning. */
export const errorCodes = {
  notInitialized: -32002,
  unauthorized: -32010,
  versionMismatch: -32011,
  notFound: -32012,
  conflict: -32013,
  config: -32014,
  model: -32015,
  storage: -32016,
  usage: -32017,
  /** An MCP server, or the registry of them, failed. */
  server: -32020,
  cancelled: -32800,
} as const;

export type ErrorKind = keyof typeof errorCodes;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
