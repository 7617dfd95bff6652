// Next.js answers some requests before proxy.ts or a route sees them: its development tools, redirects and OPTIONS.
import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage } from "node:http";
import { bracketed, isLoopback, isOwnHost } from "./hosts";

/** Turns a request for a foreign host into one for the home page, which proxy.ts refuses. */
export function divertForeignHosts(): void {
  subscribe("http.server.request.start", (message) => {
    const { request } = message as { request: IncomingMessage };
    const { localAddress = "" } = request.socket;
    // A program can claim any Host, so a server that was put on another address without a token goes by the socket.
    if (!process.env.NOXARA_TOKEN?.trim() && !isLoopback(localAddress)) request.headers.host = bracketed(localAddress);
    request.headers.host ??= "";
    if (!isOwnHost(request.headers.host)) request.url = "/";
  });
}
