// Who is let in. proxy.ts asks for pages and static files, and the routes' wrapper for the API.
import { NoxaraError } from "../errors";
import { isOwnHost } from "./hosts";
import { accessToken, carriesToken } from "./token";

function hostOf({ headers, url }: Request): string {
  return headers.get("Host") ?? new URL(url).host;
}

export function refuseForeignHost(request: Request): void {
  const host = hostOf(request);
  if (isOwnHost(host)) return;
  const wayOut = accessToken()
    ? "Use the address that it printed, or add this name to NOXARA_HOSTS."
    : "Open it at 127.0.0.1 or localhost, or start it with noxara serve --host ADDRESS.";
  throw new NoxaraError("forbidden", `Noxara does not answer to ${JSON.stringify(host)}. ${wayOut}`);
}

/** Any page that the user has open can send to loopback, but the browser says which page it was. Programs say nothing. */
function refuseForeignPage(request: Request, mayBeLinked: boolean): void {
  const { method, headers } = request;
  const origin = headers.get("Origin");
  const isRead = method === "GET" || method === "HEAD";
  if (origin !== null && !(URL.canParse(origin) && new URL(origin).host === hostOf(request))) {
    const deed = isRead ? "read" : "change";
    throw new NoxaraError("forbidden", `A page at ${origin} may not ${deed} projects. Use Noxara's own page.`);
  }
  // An <img> sends no Origin, yet could set the disk to work and learn which files exist. Another port is "same-site".
  if (!["cross-site", "same-site"].includes(headers.get("Sec-Fetch-Site") ?? "")) return;
  if (mayBeLinked && isRead && headers.get("Sec-Fetch-Dest") === "document") return;
  throw new NoxaraError("forbidden", "Another site may not ask for this. Use Noxara's own page.");
}

/** Throws unless the request may be answered. `mayBeLinked` lets a link on another site lead to it. */
export function admit(request: Request, { mayBeLinked = false }: { mayBeLinked?: boolean } = {}): void {
  refuseForeignHost(request);
  refuseForeignPage(request, mayBeLinked);
  const token = accessToken();
  if (!token || carriesToken(request.headers, token)) return;
  throw new NoxaraError(
    "forbidden",
    'This Noxara asks for its token. Open the link that it printed when it started, or send "Authorization: Bearer TOKEN".',
  );
}
