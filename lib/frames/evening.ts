// The date of the evening on which a frame's night began. A night runs from noon to noon, where it was taken.
import type { FrameInfo } from "./frame";
import type { Fields } from "./header-fields";

const HOUR_MS = 3_600_000;
const DEGREES_PER_HOUR = 15;
/** These formats state UTC. A camera's own files state its clock, which is local time already. */
const DATED_IN_UTC = /\.(fits?|fts|fz|gz|xisf|ser)$/i;

/** The site's clock, as if it were UTC. Without a sign of the site, this computer is taken to be near it. */
function localMs(fields: Fields, path: string, utcMs: number): number {
  const stated = Date.parse(`${/^\d{4}-\d\d-\d\dT\d\d:\d\d/.exec(fields.text("local_date") ?? "")?.[0]}Z`);
  if (!Number.isNaN(stated)) return stated;
  if (!DATED_IN_UTC.test(path)) return utcMs;
  // Programs write 0 for a site that was never set.
  const longitude = fields.number("longitude");
  if (longitude && Math.abs(longitude) <= 360) {
    return utcMs + ((((longitude + 540) % 360) - 180) / DEGREES_PER_HOUR) * HOUR_MS;
  }
  return utcMs - new Date(utcMs).getTimezoneOffset() * 60_000;
}

/** As YYYY-MM-DD. The Sun's is simply its day. */
export function eveningOf(fields: Fields, { path, date, object }: FrameInfo): string | null {
  if (date === null) return null;
  const hasTime = fields.text("date")?.includes("T") || fields.text("time") !== null;
  if (!hasTime) return date.slice(0, 10);
  const sinceNoonMs = /^sun$/i.test(object ?? "") ? 0 : 12 * HOUR_MS;
  return new Date(localMs(fields, path, Date.parse(date)) - sinceNoonMs).toISOString().slice(0, 10);
}
