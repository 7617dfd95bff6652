// An XISF image's keywords, properties and colour filter array, as FITS cards.
import { isCommentary, isStructural, parseNumber } from "./fits-card";
import type { Card, CardValue } from "./image";
import type { XmlElement } from "./xisf-xml";

/** Each property's keyword and, for a number, the factor to the keyword's unit. */
const PROPERTIES = new Map<string | undefined, [keyword: string, factor?: number]>([
  ["Instrument:ExposureTime", ["EXPTIME", 1]],
  ["Instrument:Camera:Name", ["INSTRUME"]],
  ["Instrument:Camera:ISOSpeed", ["ISOSPEED", 1]],
  ["Instrument:Camera:Gain", ["EGAIN", 1]],
  ["Instrument:Camera:XBinning", ["XBINNING", 1]],
  ["Instrument:Camera:YBinning", ["YBINNING", 1]],
  ["Instrument:Filter:Name", ["FILTER"]],
  ["Instrument:Sensor:Temperature", ["CCD-TEMP", 1]],
  ["Instrument:Sensor:TargetTemperature", ["SET-TEMP", 1]],
  ["Instrument:Sensor:XPixelSize", ["XPIXSZ", 1]],
  ["Instrument:Sensor:YPixelSize", ["YPIXSZ", 1]],
  ["Instrument:Telescope:Name", ["TELESCOP"]],
  ["Instrument:Telescope:FocalLength", ["FOCALLEN", 1000]],
  ["Instrument:Telescope:Aperture", ["APTDIA", 1000]],
  ["Observation:Object:Name", ["OBJECT"]],
  ["Observation:Center:RA", ["RA", 1]],
  ["Observation:Center:Dec", ["DEC", 1]],
  ["Observation:Time:Start", ["DATE-OBS"]],
  ["Observer:Name", ["OBSERVER"]],
]);
const PATTERN_KEYWORDS = /^(BAYERPAT|[XY]BAYROFF|BAYOFF[XY])$/;

function literalValue(text: string): CardValue {
  if (text.startsWith("'")) return text.slice(1).replace(/'$/, "").replaceAll("''", "'").trimEnd();
  if (text === "T" || text === "F") return text === "T";
  return text === "" ? null : (parseNumber(text) ?? text);
}

function keywordCards({ attributes: { name = "", value = "", comment = "" } }: XmlElement): Card[] {
  const keyword = name.trim().toUpperCase();
  if (keyword === "" || isStructural(keyword)) return [];
  if (isCommentary(keyword)) return [{ keyword, value: comment || value }];
  return [{ keyword, value: literalValue(value.trim()), ...(comment ? { comment } : {}) }];
}

function propertyCards({ attributes, text }: XmlElement): Card[] {
  const [keyword, factor] = PROPERTIES.get(attributes.id) ?? [];
  const stated = (attributes.value ?? text).trim();
  if (!keyword || stated === "" || attributes.location) return [];
  if (factor === undefined) return [{ keyword, value: stated }];
  const number = parseNumber(stated);
  return number === null ? [] : [{ keyword, value: Number((number * factor).toPrecision(12)) }];
}

function patternOf({ attributes: { pattern = "", width, height } }: XmlElement): string {
  if (/^(RGGB|BGGR|GRBG|GBRG)$/.test(pattern)) return pattern;
  const kind = width === "6" && height === "6" ? "a Fujifilm X-Trans mosaic" : "a mosaic that is not a Bayer pattern";
  throw new Error(`it is ${kind}, which Noxara cannot demosaic. Demosaic it first, in the program that wrote it`);
}

/** Keywords win over properties. The colour filter array wins over keywords, which may predate a crop or a flip. */
export function xisfCards(root: XmlElement, image: XmlElement, planes: number): Card[] {
  const shared = new Map(root.children.map((child) => [child.attributes.uid, child]));
  const parts = image.children.map(
    (child) => (child.name === "Reference" && shared.get(child.attributes.ref)) || child,
  );
  const named = (name: string, among: XmlElement[] = parts): XmlElement[] => among.filter((part) => part.name === name);
  const cards = named("FITSKeyword").flatMap(keywordCards);
  const stated = new Set(cards.filter(({ value }) => value !== null && value !== "").map(({ keyword }) => keyword));
  const { imageType } = image.attributes;
  const implied = [
    ...named("Property", [...parts, ...root.children]).flatMap(propertyCards),
    ...(imageType ? [{ keyword: "IMAGETYP", value: imageType.replace(/^Master(?=\w)/, "Master ") }] : []),
  ];
  for (const card of implied) {
    if (!stated.has(card.keyword)) cards.push(card);
    stated.add(card.keyword);
  }
  const [filters] = named("ColorFilterArray");
  if (!filters || planes !== 1) return cards;
  const others = cards.filter(({ keyword }) => !PATTERN_KEYWORDS.test(keyword));
  return [...others, { keyword: "BAYERPAT", value: patternOf(filters) }];
}
