// The colour calibration's method that makes a Sun-like star white.
import type { Wcs } from "../../formats/geometry/projection";
import { readWcs } from "../../formats/geometry/wcs";
import type { Image } from "../../formats/image";
import { readFields } from "../../frames/header-fields";
import { DUAL_BAND } from "../../frames/stack-choice";
import { rounded } from "../../imaging/statistics";
import { type ColourLine, type ColourSample, fitColourLine, SUN_COLOUR, sampleColours } from "../../sky/star-colours";
import { PLOT_FILE, type Plot } from "../data/schema";
import type { PlanContext } from "../filters/contract";

const FEWEST_STARS = 8;
/** With less, the channels do not tell hot stars from cool ones, so they are no broad red, green and blue. */
const LEAST_CORRELATION = 0.6;
const LARGEST_ERROR = 0.06;
const MOST_PLOTTED = 200;
const EMISSION_LINE = /^(Ha|Hb|OIII|SII)\b/;
/** As a `combine` step writes it into the history. */
const LINE_PALETTE = /^Noxara combine:.*\bpalette=(?!l?rgb|ha_?l?rgb|auto)/i;

/** `gains` are for red, green and blue. `errorPercent` is the larger of the two fits' standard errors. */
export type CatalogueBalance = { gains: number[]; count: number; errorPercent: number };

function sampleWith(image: Image, wcs: string, width: number, height: number): ColourSample[] {
  return sampleColours(image, JSON.parse(wcs) as Wcs, { width, height });
}

function isNarrowband({ cards }: PlanContext): boolean {
  const filter = readFields(cards).text("filter") ?? "";
  const isMixed = cards.some(({ keyword, value }) => keyword === "HISTORY" && LINE_PALETTE.test(String(value)));
  return isMixed || DUAL_BAND.test(filter) || (EMISSION_LINE.test(filter) && !cards.some(isCombined));
}

function isCombined({ keyword, value }: PlanContext["cards"][number]): boolean {
  return keyword === "HISTORY" && String(value).startsWith("Noxara combine:");
}

function plotOf(lines: ColourLine[]): Plot {
  const series = lines.map(({ atSun, slope, used }, channel) => {
    const colours = used.map(({ colour }) => colour);
    const point = (colour: number, logRatio: number): [number, number] => [
      rounded(colour),
      rounded(logRatio / Math.LN2),
    ];
    return {
      name: channel ? "Blue" : "Red",
      points: used.slice(0, MOST_PLOTTED).map(({ colour, ratios }) => point(colour, ratios[channel])),
      line: [Math.min(...colours), Math.max(...colours)].map((colour) =>
        point(colour, atSun + slope * (colour - SUN_COLOUR)),
      ),
    };
  });
  return {
    x_label: "Catalogue colour, B−V",
    y_label: "Stops over green",
    mark: { x: SUN_COLOUR, label: "Sun" },
    series,
  };
}

/** Undefined where the catalogue cannot be used, and then the decision says why. */
export function balanceOnCatalogue(context: PlanContext): CatalogueBalance | undefined {
  function fallBack(why: string, evidence: Record<string, number> = {}): undefined {
    context.decide({
      parameter: "method",
      value: "stars",
      reason: `${why} So the typical star is made white instead.`,
      evidence,
    });
  }
  if (isNarrowband(context)) return fallBack("Narrowband light does not show a star's true colour.");
  const wcs = readWcs(context.cards);
  if (!wcs) return fallBack("The image has no position on the sky, so its stars cannot be looked up.");
  const samples = context.inspect(sampleWith, JSON.stringify(wcs), context.size.width, context.size.height);
  const evidence = { catalogue_stars: samples.length };
  if (samples.length < FEWEST_STARS) {
    return fallBack(
      `${samples.length} unclipped stars have a colour in the catalogue, and ${FEWEST_STARS} are needed.`,
      evidence,
    );
  }
  const lines = [0, 1].map((channel) => fitColourLine(samples, channel));
  const [red, blue] = lines;
  const isSound = red.correlation > LEAST_CORRELATION && -blue.correlation > LEAST_CORRELATION;
  if (!isSound || !lines.every(({ error }) => error < LARGEST_ERROR)) {
    return fallBack(
      `The colours of ${samples.length} stars follow the catalogue's too loosely to fix white.`,
      evidence,
    );
  }
  context.attach?.(PLOT_FILE, { json: plotOf(lines) });
  return {
    gains: [Math.exp(-red.atSun), 1, Math.exp(-blue.atSun)],
    count: Math.min(red.used.length, blue.used.length),
    errorPercent: rounded(100 * Math.max(red.error, blue.error), 2),
  };
}
