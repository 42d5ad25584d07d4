import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Core } from "../../core/core.ts";
import { randomId } from "../../core/random-id.ts";
import type { Presence } from "../../core/store/presence.ts";
import { listenOnPath, MAX_SOCKET_PATH_BYTES } from "./socket.ts";

/** Lets other cores of this home reach this one. The token matters on Windows, where any user can open a pipe. */
export async function listenPrivately(core: Core, presence: Presence): Promise<void> {
  const address = addressFor(core, presence.id);
  const token = randomId(24);
  await listenOnPath(core, address, token);
  presence.publish(address, token);
}

function addressFor(core: Core, coreId: string): string {
  if (process.platform === "win32") return `\\\\.\\pipe\\axle-${coreId}`;

  const inHome = join(core.options.home, "run", `${coreId}.sock`);
  if (Buffer.byteLength(inHome) <= MAX_SOCKET_PATH_BYTES) return inHome;

  const folder = mkdtempSync(join(tmpdir(), "axle-"));
  core.onClose(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, "core.sock");
}
