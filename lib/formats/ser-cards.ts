// The text and the time in a SER header, as FITS cards.
import type { Card } from "./image";

const FIELD_BYTES = 40;
const [INSTRUMENT_AT, TELESCOPE_AT, LOCAL_TIME_AT, UTC_AT] = [82, 122, 162, 170];
/** SER counts in steps of 100 ns from the year 1. */
const TICKS_PER_MS = 10_000;
const UNIX_EPOCH_MS = 62_135_596_800_000;
const PLAUSIBLE_MS = [Date.UTC(1990, 0), Date.UTC(2200, 0)];
const PLACEHOLDER = /^(instrument|camera|telescope|unknown|none)$/i;
/** FireCapture writes "ASI=ZWO ASI290MMtemp=23.5" as the instrument, and "fps=85.06gain=350exp=10.00" as the telescope. */
const SETTING = /(fps|gain|exp|temp)=\s*(-?\d+(?:[.,]\d+)?)(ms|us|s(?![a-z]))?/gi;
const SECONDS_PER_UNIT: Record<string, number> = { s: 1, ms: 1e-3, us: 1e-6 };

/** Null where the eight bytes are no time at which a video could have been taken. */
export function serTime(bytes: Buffer, at: number): string | null {
  const ms = Math.round(Number(bytes.readBigUInt64LE(at)) / TICKS_PER_MS) - UNIX_EPOCH_MS;
  return ms > PLAUSIBLE_MS[0] && ms < PLAUSIBLE_MS[1] ? new Date(ms).toISOString().slice(0, -1) : null;
}

function textAt(header: Buffer, at: number): string {
  const [text] = header.toString("latin1", at, at + FIELD_BYTES).split("\0");
  return text.replace(/[^ -~]/g, " ").trim();
}

function nameIn(text: string): string | null {
  const name = text.replace(SETTING, "").replace(/^\w+=/, "").trim();
  return name && !PLACEHOLDER.test(name) ? name : null;
}

export function serCards(header: Buffer, bayer: string | undefined): Card[] {
  const [instrument, telescope] = [INSTRUMENT_AT, TELESCOPE_AT].map((at) => textAt(header, at));
  const settings = new Map<string, number>();
  for (const [, name, digits, unit = "ms"] of `${instrument} ${telescope}`.matchAll(SETTING)) {
    const factor = name.toLowerCase() === "exp" ? SECONDS_PER_UNIT[unit.toLowerCase()] : 1;
    settings.set(name.toLowerCase(), Number((Number(digits.replace(",", ".")) * factor).toPrecision(7)));
  }
  const values = {
    BAYERPAT: bayer,
    INSTRUME: nameIn(instrument),
    TELESCOP: nameIn(telescope),
    "DATE-OBS": serTime(header, UTC_AT) ?? serTime(header, LOCAL_TIME_AT),
    EXPTIME: settings.get("exp"),
    GAIN: settings.get("gain"),
    "CCD-TEMP": settings.get("temp"),
  };
  return Object.entries(values).flatMap(([keyword, value = null]) => (value === null ? [] : { keyword, value }));
}
