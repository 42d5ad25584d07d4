import { lstatSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer, type ListenOptions, type Server } from "node:net";
import type { Core } from "../../core/core.ts";
import { errnoOf, messageOf, UserError } from "../../core/errors.ts";
import type { Port } from "../../protocol/port.ts";
import { streamPort } from "../../protocol/stream-port.ts";

/** The shortest limit of the three systems: macOS has 104 bytes, with the closing zero. */
export const MAX_SOCKET_PATH_BYTES = 103;

export function dial(path: string): Promise<Port> {
  return new Promise((resolve, reject) => {
    const socket = connect(path, () => resolve(streamPort(socket, socket)));
    socket.once("error", reject);
  });
}

function listen(core: Core, where: ListenOptions, token: string | undefined): Promise<Server> {
  // Half-open, so that a client that has finished writing still gets its answers.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    void core.serve(streamPort(socket, socket), token);
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(where, () => {
      core.onClose(() => void server.close());
      resolve(server);
    });
  });
}

/** Listens on loopback only. Resolves with the port, which the system picks when given 0. */
export async function listenOnTcp(core: Core, port: number, token: string): Promise<number> {
  try {
    return ((await listen(core, { host: "127.0.0.1", port }, token)).address() as AddressInfo).port;
  } catch (error) {
    const cause = errnoOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new UserError("usage", `Cannot listen on port ${port}: ${cause}. Choose another with --tcp PORT.`);
  }
}

/** Listens on a Unix socket that only this user can open, or on a Windows named pipe. */
export async function listenOnPath(core: Core, path: string, token?: string): Promise<void> {
  const isFile = process.platform !== "win32";
  if (isFile) await clearStaleSocket(path);

  // The socket is bound within this call, and takes its mode from the mask, so it is never open to others.
  const mask = process.umask(0o177);
  const listening = listen(core, { path }, token);
  process.umask(mask);
  try {
    await listening;
  } catch (error) {
    throw new UserError("usage", `Cannot listen on ${path}: ${messageOf(error)}.`);
  }
  if (isFile) core.onClose(() => rmSync(path, { force: true }));
}

async function clearStaleSocket(path: string): Promise<void> {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) {
    throw new UserError(
      "usage",
      `${path} is too long for a socket. Keep it to ${MAX_SOCKET_PATH_BYTES} bytes.`,
    );
  }
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isSocket())
    throw new UserError("usage", `${path} exists and is not a socket. Choose another path.`);

  const live = await dial(path).catch(() => undefined);
  live?.close();
  if (live)
    throw new UserError("usage", `Another program is listening on ${path}. Stop it, or choose another path.`);
  rmSync(path);
}
