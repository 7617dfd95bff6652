const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const DAY_FIRST = /^(\d\d)\/(\d\d)\/(\d\d)$/;
/** The standard puts two-digit years in the 1900s, but programs still write them. */
const CENTURY_PIVOT = 70;

function zoneMinutes(zone: string): number {
  const [, sign, hours, minutes = "0"] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? ["", "+", "0"];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** A header's date as the standard writes it: in UTC, with no zone, as precise as it came. Null if it is no date. */
export function standardDate(text: string): string | null {
  const old = DAY_FIRST.exec(text.trim());
  const iso = old ? `${Number(old[3]) < CENTURY_PIVOT ? 20 : 19}${old[3]}-${old[2]}-${old[1]}` : text.trim();
  const match = ISO.exec(iso);
  if (!match) return null;
  const [, year, month, day, hour, minute = "00", second = "00", fraction, zone = "Z"] = match;
  const stated = `${year}-${month}-${day}T${hour ?? "00"}:${minute}:${second}`;
  const time = Date.parse(`${stated}Z`);
  if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(stated)) return null;
  const utc = new Date(time - zoneMinutes(zone) * 60_000).toISOString();
  if (!/^\d/.test(utc)) return null;
  return hour === undefined ? utc.slice(0, 10) : utc.slice(0, 19) + (fraction ? `.${fraction.slice(0, 9)}` : "");
}
