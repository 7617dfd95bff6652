// Turns any cards into cards that the standard allows in a primary image header.
import { isCommentary, isStructural, parseNumber } from "./fits-card";
import { standardDate } from "./fits-date";
import type { Card, CardValue } from "./image";

const MAX_KEYWORD_LENGTH = 44;

/** Reserved for tables, groups and extensions, or deprecated. */
const FORBIDDEN =
  /^(BLOCKED|EPOCH|TFIELDS|THEAP|HIERARCH|EXTNAME|EXTVER|EXTLEVEL|(NAXIS|XTENSION).*|(T(TYPE|FORM|UNIT|SCAL|ZERO|NULL|DISP|DIM|BCOL|CTYP|CUNI|CRVL|CDLT|CRPX|CROT)|P(TYPE|SCAL|ZERO))\d.*)$/;
const TEXT = /^(ORIGIN|AUTHOR|CREATOR|REFERENC|TELESCOP|INSTRUME|OBSERVER|OBJECT|BUNIT|TIMESYS|(CTYPE|CUNIT)\d)$/;
const NUMERIC =
  /^(EQUINOX|MJD-OBS|MJD-AVG|LONPOLE|LATPOLE|RESTFRE?Q|RESTWAV|OBSGEO-[XYZ]|VELOSYS|ZSOURCE|VELANGL|(CRPIX|CRVAL|CDELT|CROTA)\d|(CD|PC|PV)\d_\d+)/;
const CELESTIAL_FRAMES = ["ICRS", "FK5", "FK4", "FK4-NO-E", "GAPPT"];
const SPECTRAL_FRAMES = "TOPOCENT GEOCENTR BARYCENT HELIOCEN LSRK LSRD GALACTOC LOCALGRP CMBDIPOL SOURCE".split(" ");

const WCS = /^(WCSAXES|(CTYPE|CUNIT|CRPIX|CRVAL|CDELT|CROTA|CRDER|CSYER|CNAME|CD|PC|PV|PS)\d)/;
const CELESTIAL_WCS = /^((CTYPE|CUNIT|CRPIX|CRVAL|CDELT|CROTA)[12]|(CD|PC)[12]_[12]|PV[12]_\d+)$/;
const REQUIRED_WCS = ["CTYPE1", "CTYPE2", "CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2"];

const SPELLINGS: Record<string, string> = { σ: "sigma", "°": "deg", "×": "x", "−": "-", "–": "-", "’": "'", μ: "u" };

/** Printable ASCII only: accents are dropped, and what has no spelling becomes a question mark. */
export function toAscii(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[\s\p{Cc}]/gu, " ")
    .replace(/[^ -~]/gu, (character) => SPELLINGS[character] ?? "?");
}

/** The value in the type that its keyword is reserved for. Null where there is none. */
function conformValue(keyword: string, value: CardValue): CardValue {
  if (value === null || (typeof value === "number" && !Number.isFinite(value))) return null;
  const text = toAscii(String(value)).trimEnd();
  if (isCommentary(keyword) || TEXT.test(keyword)) return text;
  if (keyword.startsWith("DATE")) return standardDate(text);
  if (/^RADEC?SYS/.test(keyword)) return CELESTIAL_FRAMES.includes(text) ? text : null;
  if (/^(SPECSYS|SSYSOBS|SSYSSRC)/.test(keyword)) return SPECTRAL_FRAMES.includes(text) ? text : null;
  if (!NUMERIC.test(keyword)) return typeof value === "string" ? text : value;
  const number = parseNumber(text.trim());
  return number !== null && Number.isFinite(number) && (number !== 0 || !keyword.startsWith("CDELT")) ? number : null;
}

/** A sky solution is kept only when whole, and with one kind of matrix. */
function conformWcs(cards: Card[]): Card[] {
  const keywords = cards.map((card) => card.keyword);
  const whole = REQUIRED_WCS.every((keyword) => keywords.includes(keyword));
  const hasCd = keywords.some((keyword) => /^CD[12]_[12]$/.test(keyword));
  const hasPc = keywords.some((keyword) => /^PC[12]_[12]$/.test(keyword));
  return cards.filter(({ keyword }) => {
    if (!WCS.test(keyword)) return true;
    const superseded = (hasCd && keyword.startsWith("PC")) || (hasPc && keyword.startsWith("CROTA"));
    return whole && CELESTIAL_WCS.test(keyword) && !superseded;
  });
}

/** Of cards with one keyword the last wins. Structural cards, and cards that cannot be mended, are dropped. */
export function conformCards(cards: Card[]): Card[] {
  const kept = new Map<string | number, Card>();
  cards.forEach((card, index) => {
    const name = toAscii(card.keyword).toUpperCase().slice(0, MAX_KEYWORD_LENGTH).trim();
    const keyword = name.replace(/[^A-Z0-9_. -]/g, "_") || "COMMENT";
    const value = conformValue(keyword, card.value);
    if (value === null || isStructural(keyword) || FORBIDDEN.test(keyword)) return;
    kept.set(isCommentary(keyword) ? index : keyword, { keyword, value, comment: toAscii(card.comment ?? "").trim() });
  });
  return conformWcs([...kept.values()]);
}
