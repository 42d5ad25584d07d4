import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Starts the system's Chromium without a window. It can resolve no name but loopback's. */
export function launchChromium(): Promise<Browser> {
  const executablePath = process.env.CHROME_PATH ?? NAMES.flatMap((name) => Bun.which(name) ?? [])[0];
  if (!executablePath) throw new Error('No browser was found. Install "chromium", or set CHROME_PATH.');

  const loopbackOnly = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";
  return chromium.launch({ executablePath, args: [loopbackOnly, "--no-proxy-server"] });
}
