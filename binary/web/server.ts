import type { Server } from "bun";
import type { Core } from "../../core/core.ts";
import { errnoOf, messageOf, UserError } from "../../core/errors.ts";
import { VERSION } from "../../core/version.ts";
import { type Access, foreignCause, securityHeaders } from "./access.ts";
import { type GuiFiles, openGuiFiles } from "./gui-files.ts";
import { type SocketData, socketSessions } from "./socket-sessions.ts";

/** A browser keeps drafts and installed apps by port, so the same one is tried first each time. */
export const DEFAULT_PORT = 7433;
const PORTS_TO_TRY = 10;

/** A browser asks for these without cookies when it installs the page. */
const PUBLIC_FILES = ["manifest.webmanifest", "icon.svg"];
const NO_TOKEN = 'The token is missing or out of date. Open the address that "axle web" printed.';

function refusal(status: number, cause: string): Response {
  return new Response(`${cause}\n`, { status, headers: { "Content-Type": "text/plain; charset=utf-8" } });
}

async function answer(
  request: Request,
  server: Server<SocketData>,
  access: Access,
  files: GuiFiles,
): Promise<Response | undefined> {
  const foreign = foreignCause(request);
  if (foreign) return refusal(403, foreign);
  if (request.method !== "GET" && request.method !== "HEAD") return refusal(405, "Only GET is served.");

  const url = URL.parse(request.url);
  if (!url) return refusal(400, "The address is not valid.");
  if (url.pathname === "/health") return Response.json({ status: "ok", version: VERSION });

  const hasToken = access.hasToken(url);
  if (url.pathname === "/ws") {
    if (!hasToken) return refusal(401, NO_TOKEN);
    const upgraded = server.upgrade(request, { data: { listener: Promise.withResolvers() } });
    return upgraded ? undefined : refusal(426, "This address takes a WebSocket.");
  }
  if (access.redeemTicket(url)) return Response.redirect(`/?token=${encodeURIComponent(access.token)}`, 303);

  const name = url.pathname.slice(1) || "index.html";
  if (!hasToken && !access.hasPass(request, url) && !PUBLIC_FILES.includes(name)) {
    return refusal(401, NO_TOKEN);
  }
  const file = await files(name, request);
  if (hasToken) file?.headers.set("Set-Cookie", access.passCookie(url));
  return file ?? refusal(404, "There is no such file.");
}

/** Serves the GUI and the protocol on loopback, until the core closes. Resolves with the port. */
export async function serveWeb(core: Core, access: Access, wanted: number | undefined): Promise<number> {
  const files = await openGuiFiles();
  const listen = (port: number): Server<SocketData> =>
    Bun.serve({
      hostname: "127.0.0.1",
      port,
      development: false,
      maxRequestBodySize: 1024,
      websocket: socketSessions(core),
      async fetch(request, server) {
        const response = await answer(request, server, access, files);
        for (const [name, value] of Object.entries(securityHeaders(request)))
          response?.headers.set(name, value);
        return response;
      },
    });

  const usual = Array.from({ length: PORTS_TO_TRY }, (_, step) => DEFAULT_PORT + step);
  let fault = "";
  for (const port of wanted === undefined ? [...usual, 0] : [wanted]) {
    try {
      const server = listen(port);
      core.onClose(() => void server.stop(true));
      return server.port ?? port;
    } catch (error) {
      fault = `port ${port}: ${errnoOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error)}`;
    }
  }
  throw new UserError("usage", `Cannot listen on ${fault}. Choose another with --port PORT.`);
}
