import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = dirname(dirname(fileURLToPath(import.meta.url)));

export const executablePath = join(projectRoot, "dist", process.platform === "win32" ? "axle.exe" : "axle");
