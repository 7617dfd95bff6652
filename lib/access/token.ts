// The secret that a server asks for when other machines can reach it.
import { createHash, timingSafeEqual } from "node:crypto";
import { NoxaraError } from "../errors";

const SHORTEST_TOKEN = 16;
const COOKIE_SECONDS = 30 * 24 * 3600;

/** Undefined when none is asked for. Its characters need no escaping in a link, a header or a cookie. */
export function accessToken(): string | undefined {
  const token = process.env.NOXARA_TOKEN?.trim();
  if (!token || (token.length >= SHORTEST_TOKEN && /^[\w.~-]+$/.test(token))) return token || undefined;
  const rule = `${SHORTEST_TOKEN} or more letters, digits or the signs _ . ~ -`;
  throw new NoxaraError("invalid", `NOXARA_TOKEN must be ${rule}. Choose another, or leave it unset.`);
}

/** Digests are compared, so that the time taken tells neither the token's length nor a part of it. */
export function isToken(offered: string, token: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(offered), digest(token));
}

/** A host's ports share their cookies, so two servers on one machine need two names. */
function cookieName(headers: Headers): string {
  return `noxara_token${/:(\d+)$/.exec(headers.get("Host") ?? "")?.[1] ?? ""}`;
}

export function tokenCookie(headers: Headers, token: string): string {
  return `${cookieName(headers)}=${token}; Path=/; Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Strict`;
}

export function carriesToken(headers: Headers, token: string): boolean {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.get("Authorization") ?? "")?.[1];
  const cookie = new RegExp(`(?:^|; *)${cookieName(headers)}=([^;]*)`).exec(headers.get("Cookie") ?? "")?.[1];
  return [bearer, cookie].some((offered) => offered !== undefined && isToken(offered, token));
}
