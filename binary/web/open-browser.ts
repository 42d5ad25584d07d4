import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

/** Only browsers of the Chromium family can show a page as a window of its own. */
function findChromium(): string | undefined {
  if (process.platform === "darwin") {
    return ["Google Chrome", "Chromium", "Microsoft Edge", "Brave Browser"]
      .map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`)
      .find((path) => existsSync(path));
  }
  if (process.platform === "win32") {
    const programs = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"];
    return ["LOCALAPPDATA", "PROGRAMFILES", "PROGRAMFILES(X86)"]
      .flatMap((name) => process.env[name] ?? [])
      .flatMap((folder) => programs.map((program) => join(folder, program)))
      .find((path) => existsSync(path));
  }
  return ["google-chrome", "chromium", "chromium-browser", "microsoft-edge", "brave-browser"]
    .flatMap((name) => Bun.which(name) ?? [])
    .at(0);
}

function launch(program: string, args: string[], warn: (message: string) => void): void {
  const failed = (): void => warn(`${program} could not open a browser. Open the address above yourself.`);
  // Detached, so that Ctrl+C here does not close the user's browser.
  spawn(program, args, { stdio: "ignore", detached: true })
    .on("error", failed)
    .on("exit", (code) => code && failed())
    .unref();
}

export function openInBrowser(url: string, warn: (message: string) => void): void {
  if (process.platform === "win32") launch("rundll32", ["url.dll,FileProtocolHandler", url], warn);
  else launch(process.platform === "darwin" ? "open" : "xdg-open", [url], warn);
}

export function openAsApp(url: string, warn: (message: string) => void): void {
  const chromium = findChromium();
  if (chromium) {
    launch(chromium, [`--app=${url}`], warn);
  } else {
    warn("--app needs Chrome, Chromium, Edge or Brave, and none was found. Opening a browser tab.");
    openInBrowser(url, warn);
  }
}
