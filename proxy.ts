// Guards pages and static files, and gives each page its content security policy.
import { randomBytes } from "node:crypto";
import { type NextRequest, NextResponse } from "next/server";
import { admit, refuseForeignHost } from "./lib/access/admit";
import { accessToken, isToken, tokenCookie } from "./lib/access/token";
import { isNoxaraError } from "./lib/errors";

// Next.js holds in memory, and cuts short, each body that passes through here. So the API guards itself, in respond.ts.
export const config = { matcher: "/((?!api/v1/).*)" };

/** Shown for an instant, and dark so that it does not dazzle at night. */
const WELCOME =
  '<!doctype html><meta name="color-scheme" content="dark"><link rel="icon" href="data:,">Opening Noxara.';

function pagePolicy(nonce: string): string {
  // In development, React rebuilds the server's stack traces with eval.
  const evaluation = process.env.NODE_ENV === "development" ? " 'unsafe-eval'" : "";
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}'${evaluation}`,
    // Menus and the viewer are placed by style attributes, which can carry no nonce.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "frame-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** Trades the token in a link for a cookie. */
function signIn(request: NextRequest): Response | undefined {
  const [token, offered] = [accessToken(), request.nextUrl.searchParams.get("token")];
  if (!token || !offered || !isToken(offered, token)) return undefined;
  // Not a redirect: after a click on another site, the browser would follow that without the strict cookie.
  const headers = {
    "Set-Cookie": tokenCookie(request.headers, token),
    "Content-Type": "text/html; charset=utf-8",
    "Content-Security-Policy": "default-src 'none'; img-src data:",
    Refresh: "0; url=/",
    "Cache-Control": "no-store",
  };
  return new Response(WELCOME, { headers });
}

function pass(request: NextRequest): Response {
  const nonce = randomBytes(16).toString("base64");
  const policy = pagePolicy(nonce);
  const headers = new Headers(request.headers);
  // Next.js takes the nonce for its own scripts from the request's policy.
  headers.set("Content-Security-Policy", policy);
  headers.set("X-Nonce", nonce);
  return NextResponse.next({ request: { headers }, headers: { "Content-Security-Policy": policy } });
}

export function proxy(request: NextRequest): Response {
  try {
    refuseForeignHost(request);
    const welcome = signIn(request);
    if (welcome) return welcome;
    admit(request, { mayBeLinked: true });
    return pass(request);
  } catch (error) {
    if (!isNoxaraError(error)) throw error;
    const { code, message } = error;
    if (request.headers.get("Accept")?.includes("text/html")) return new Response(message, { status: 403 });
    return Response.json({ error: { code, message } }, { status: 403 });
  }
}
