// Solves an image as it was read from a file, with Gaia's help if that is allowed.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { isNoxaraError } from "../../errors";
import { readFields } from "../../frames/header-fields";
import { diskPath } from "../../paths";
import { catalogueOf, coneAround, fetchGaia, parseGaia } from "../../sky/gaia";
import { levelBayer } from "../../sky/solving/detect";
import { type Hints, hintsOf } from "../../sky/solving/hints";
import { searchRadiusDeg, WIDEST_RADIUS_DEG } from "../../sky/solving/near-hint";
import { FEWEST_STARS, type Solved, solveImage, solveNearHints, type Unsolved } from "../../sky/solving/solve";
import type { Loaded } from "../filters/contract";

/** An answer is looked for in `keptIn`, and left in `detailsFolder`. */
type GaiaSearch = { signal: AbortSignal; keptIn?: string[]; detailsFolder?: string };

export type Located = (Solved & { catalogue: string }) | Unsolved;

/** The cone must also hold the corners of a field that lies beside its hint. */
const CONE_RADII = 1.5;

async function withGaia(
  failed: Unsolved,
  hints: Hints,
  { signal, keptIn = [], detailsFolder }: GaiaSearch,
): Promise<Located> {
  const [place] = hints.places;
  const radiusDeg = searchRadiusDeg(failed.field, hints.scaleArcsec);
  const failure = (why: string): Unsolved => ({ ...failed, reason: `${failed.reason} ${why}` });
  if (failed.field.stars.length < FEWEST_STARS || radiusDeg > WIDEST_RADIUS_DEG) return failed;
  if (!place) return failure("The Gaia search needs the header's pointing, or an object's name.");
  const cone = coneAround(place, CONE_RADII * radiusDeg);
  const name = `gaia_${cone.centre.ra}_${cone.centre.dec}_${cone.radiusDeg}.tsv`;
  const kept = keptIn.map((folder) => diskPath(folder, name)).find(existsSync);
  let table = kept ? readFileSync(kept, "utf8") : "";
  try {
    if (parseGaia(table).length === 0) table = await fetchGaia(cone, signal);
  } catch (error) {
    if (isNoxaraError(error) && !signal.aborted) return failure(error.message);
    throw error;
  }
  if (detailsFolder) writeFileSync(diskPath(detailsFolder, name), table);
  const solved = solveNearHints(failed.field, { ...hints, places: [place] }, catalogueOf(parseGaia(table)));
  return solved ? { ...solved, catalogue: "Gaia DR3" } : failure("Gaia's stars around the hint do not match either.");
}

export async function locate(
  { image, cards }: Loaded,
  options: { blind?: boolean; gaia?: GaiaSearch },
): Promise<Located> {
  const hints = options.blind ? { places: [] } : hintsOf(cards, image);
  const isRaw = image.planes === 1 && (readFields(cards).text("bayer") ?? "NONE") !== "NONE";
  const outcome = solveImage(isRaw ? levelBayer(image) : image, hints);
  if ("wcs" in outcome) return { ...outcome, catalogue: "Tycho-2" };
  return options.gaia ? withGaia(outcome, hints, options.gaia) : outcome;
}
