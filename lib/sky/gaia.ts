// Gaia DR3's stars around a place, from VizieR. It is the only part of the sky's code that uses the network.
import { messageOf, NoxaraError } from "../errors";
import { type SkyPoint, separationDeg } from "../formats/geometry/projection";
import { vizierUrl } from "../settings";
import type { CatalogueStar } from "./catalogues/stars";
import type { Catalogue } from "./solving/confirm";

const MOST_STARS = 3000;
const FAINTEST_MAGNITUDE = 18;
const PATIENCE_MS = 20_000;

export type Cone = { centre: SkyPoint; radiusDeg: number };

/** Rounded, so that the same field asks the same question, and finds its answer kept. */
export function coneAround({ ra, dec }: SkyPoint, radiusDeg: number): Cone {
  const rounded = (value: number): number => Number(value.toFixed(2));
  return { centre: { ra: rounded(ra), dec: rounded(dec) }, radiusDeg: Math.ceil(20 * radiusDeg) / 20 };
}

/** Rows of right ascension, declination and magnitude, between tabs. Comments and headings are passed over. */
export function parseGaia(table: string): CatalogueStar[] {
  return table
    .split("\n")
    .map((line) => line.split("\t").map(Number.parseFloat))
    .filter((row) => row.length === 3 && row.every(Number.isFinite))
    .map(([ra, dec, magnitude]) => ({ ra, dec, magnitude }))
    .sort((a, b) => a.magnitude - b.magnitude);
}

export function catalogueOf(stars: CatalogueStar[]): Catalogue {
  return (centre, radiusDeg, limit) => stars.filter((star) => separationDeg(centre, star) <= radiusDeg).slice(0, limit);
}

/** Sends the cone, and nothing else about the image. */
export async function fetchGaia({ centre: { ra, dec }, radiusDeg }: Cone, signal: AbortSignal): Promise<string> {
  const url = vizierUrl();
  url.search = `${new URLSearchParams({
    "-source": "I/355/gaiadr3",
    "-c": `${ra.toFixed(2)} ${dec < 0 ? "" : "+"}${dec.toFixed(2)}`,
    "-c.rd": `${radiusDeg}`,
    "-out": "RA_ICRS,DE_ICRS,Gmag",
    "-out.max": `${MOST_STARS}`,
    "-sort": "Gmag",
    Gmag: `<${FAINTEST_MAGNITUDE}`,
  })}`.replaceAll("+", "%20");
  try {
    const response = await fetch(url, { signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]) });
    if (!response.ok) throw new Error(`it answered with status ${response.status}`);
    const table = await response.text();
    if (parseGaia(table).length === 0) throw new Error("its answer holds no stars");
    return table;
  } catch (error) {
    signal.throwIfAborted();
    throw new NoxaraError("failed", `The Gaia search at ${url.host} failed: ${messageOf(error)}.`);
  }
}
