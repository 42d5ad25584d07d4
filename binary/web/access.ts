import { randomId } from "../../core/random-id.ts";
import { sameToken } from "../../core/same-token.ts";

/** Any port, so that a forwarded one works. A name that was only pointed at loopback does not. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;
const YEAR_SECONDS = 365 * 24 * 60 * 60;

const COMMON_POLICY = "default-src 'none'; script-src 'self'; base-uri 'none'; form-action 'none'";
const PAGE_POLICY = [
  COMMON_POLICY,
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "worker-src blob:",
  "manifest-src 'self'",
  "frame-src 'self'",
  "frame-ancestors 'none'",
].join("; ");
/** Mermaid needs inline styles to measure. It gets a hidden frame, in which nothing but scripts can load. */
const DIAGRAM_POLICY = `${COMMON_POLICY}; style-src 'unsafe-inline'; frame-ancestors 'self'`;

export const securityHeaders = ({ url }: Request) => ({
  "Content-Security-Policy": URL.parse(url)?.pathname === "/diagram.html" ? DIAGRAM_POLICY : PAGE_POLICY,
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "X-DNS-Prefetch-Control": "off",
});

/** Why a request is from somewhere else than this server's own page, if it is. */
export function foreignCause({ headers }: Request): string | undefined {
  const host = headers.get("Host") ?? "";
  if (!LOOPBACK_HOST.test(host)) return "The Host header must name 127.0.0.1 or localhost.";

  const origin = headers.get("Origin");
  if (origin !== null && origin !== `http://${host}`) return "The Origin header names another site.";
  return undefined;
}

/** Who may do what. Only the token opens the protocol. */
export class Access {
  /** Browsers send a cookie to every port of a host, so it holds a pass that opens only the page's files. */
  private readonly pass: string;
  private ticket?: string;

  constructor(readonly token: string) {
    this.pass = new Bun.CryptoHasher("sha256", token).update("page").digest("hex");
  }

  hasToken(url: URL): boolean {
    return sameToken(url.searchParams.get("token"), this.token);
  }

  hasPass(request: Request, url: URL): boolean {
    const cookies = new Bun.CookieMap(request.headers.get("Cookie") ?? "");
    return sameToken(cookies.get(`axle-${url.port}`), this.pass);
  }

  passCookie(url: URL): string {
    return `axle-${url.port}=${this.pass}; Path=/; Max-Age=${YEAR_SECONDS}; HttpOnly; SameSite=Lax`;
  }

  /** Other users can read a browser's command line, so it gets a ticket that buys the token once. */
  issueTicket(): string {
    this.ticket = randomId(24);
    return this.ticket;
  }

  redeemTicket(url: URL): boolean {
    if (this.ticket === undefined || !sameToken(url.searchParams.get("ticket"), this.ticket)) return false;
    this.ticket = undefined;
    return true;
  }
}
