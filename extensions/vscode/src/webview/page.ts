import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import * as vscode from "vscode";

/** Loads the GUI into a webview, under a policy that lets it run only its own scripts and fetch nothing. */
export async function loadPage(webview: vscode.Webview, context: vscode.ExtensionContext): Promise<void> {
  const folder = vscode.Uri.joinPath(context.extensionUri, "dist", "gui");
  // Vite's server, for hot reload. An installed extension never looks at this.
  const devServer =
    context.extensionMode === vscode.ExtensionMode.Development ? process.env.AXLE_GUI_URL : undefined;
  const html = devServer
    ? await (await fetch(devServer)).text()
    : await readFile(vscode.Uri.joinPath(folder, "index.html").fsPath, "utf8");

  const nonce = randomBytes(18).toString("base64");
  const own = devServer ?? webview.cspSource;
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}' 'strict-dynamic'`,
    `style-src ${own} 'unsafe-inline'`,
    "worker-src blob:",
    `font-src ${own} data:`,
    `img-src ${own} data: blob:`,
    ...(devServer ? [`connect-src ${devServer} ${devServer.replace("http", "ws")}`] : []),
  ].join("; ");
  const head =
    `<meta http-equiv="Content-Security-Policy" content="${policy}">` +
    `<base href="${devServer ?? webview.asWebviewUri(folder)}/">`;

  webview.options = { enableScripts: true, localResourceRoots: [folder] };
  webview.html = html
    .replace("<head>", () => `<head>${head}`)
    .replace(/<(script|link)\b/g, `<$1 nonce="${nonce}"`);
}
