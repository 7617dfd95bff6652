// A site can point its own name at this machine (DNS rebinding), but the browser then sends that name as Host.
import { isIP, isIPv6 } from "node:net";
import { hostname } from "node:os";

const LOOPBACK = /^(localhost|(::ffff:)?127\.0\.0\.1|::1)$/i;

/** The addresses that are served without a token. */
export function isLoopback(address: string): boolean {
  return LOOPBACK.test(address);
}

/** As it is written in a URL or a Host header. */
export function bracketed(address: string): string {
  return isIPv6(address) ? `[${address}]` : address;
}

/** `host` is a Host header. Its port is free, so that a tunnel may use another. */
export function isOwnHost(host: string): boolean {
  const [, ipv6, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  const name = ipv6 ?? plain;
  if (!name) return false;
  if (isLoopback(name)) return true;
  if (!process.env.NOXARA_TOKEN?.trim()) return false;
  const names = [hostname(), `${hostname()}.local`, ...(process.env.NOXARA_HOSTS ?? "").split(",")];
  // An address in figures cannot be pointed elsewhere.
  return isIP(name) > 0 || names.some((known) => known.trim().toLowerCase() === name);
}
