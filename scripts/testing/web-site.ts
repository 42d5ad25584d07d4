import { onTestFinished } from "vitest";

export interface WebSite {
  /** With no `/` at its end. */
  url: string;
  host: string;
  /** The path and query of each request so far. */
  requested: string[];
}

type Route = string | ((request: Request) => Response | Promise<Response>);

/** A server on loopback that ends with the test. A string is served as a page. */
export function startSite(routes: Record<string, Route>): WebSite {
  const requested: string[] = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch(request) {
      const { pathname, search } = new URL(request.url);
      requested.push(pathname + search);
      const route = routes[pathname];
      if (typeof route === "function") return route(request);
      return new Response(route, { status: route ? 200 : 404, headers: { "content-type": "text/html" } });
    },
  });
  onTestFinished(() => void server.stop(true));
  return { url: server.url.origin, host: server.url.host, requested };
}
