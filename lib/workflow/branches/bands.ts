// Which light a filter passes, going by its name, and which input of `combine` that makes it.
import { readFields } from "../../frames/header-fields";
import { COLOURS, linesOfPicture } from "../../modules/combining/palettes";

/** Words that stand beside a band's name: a width, a photometric system or a maker. */
const BESIDE_BAND =
  /\d+([.,-]\d+)?[\s_-]*nm|(?<![a-z])(sloan|sdss|johnson|cousins|bessell?|astrodon|astronomik|antlia|baader|chroma|optolong|zwo)(?![a-z])/gi;

/** The photometric bands, in the spellings of the AAVSO and of observatories. Sloan's g and r count as G and R. */
const PHOTOMETRIC: [band: string, spelling: RegExp][] = [
  ["B", /^(bj|jb|tb)$/i],
  ["V", /^(v|vj|jv)$/i],
  ["G", /^(gp|sg|tg)$/i],
  ["R", /^(rc|rj|rp|sr|tr)$/i],
  ["I", /^(i|ic|ij|ip|is|si)$/i],
];

const OTHER_INPUTS = { L: "luminance", Ha: "ha", OIII: "oiii", SII: "sii" };

/** The bands that become red, green and blue: the longest wave is always red. Those nearest to the eye's come first. */
const TRIPLES = [
  ["R", "G", "B"],
  ["R", "V", "B"],
  ["I", "R", "G"],
  ["I", "R", "V"],
  ["I", "V", "B"],
];

const BANDS = new Set([...Object.keys(OTHER_INPUTS), ...TRIPLES.flat()]);

/** "Ha 7nm" is Ha, "Johnson V" is V and "r'" is R. Undefined for a filter that no colour picture takes. */
export function bandOf(filter: string | null | undefined): string | undefined {
  const value = (filter ?? "").replace(BESIDE_BAND, "").replace(/[^\p{L}\p{N}]/gu, "");
  const band =
    PHOTOMETRIC.find(([, spelling]) => spelling.test(value))?.[0] ??
    readFields([{ keyword: "FILTER", value }]).text("filter");
  return band !== null && BANDS.has(band) ? band : undefined;
}

/**
 * The stacks that make the best colour picture together, by their input of `combine`. Empty if they make none.
 * Of several stacks of one band, the first is taken.
 */
export function assignInputs<Stack>(
  stacks: Stack[],
  filterOf: (stack: Stack) => string | null | undefined,
): Map<string, Stack> {
  const bands = stacks.map((stack) => bandOf(filterOf(stack)));
  const triple = TRIPLES.find((wanted) => wanted.every((band) => bands.includes(band))) ?? [];
  const inputs = new Map(Object.entries(OTHER_INPUTS));
  for (const [index, band] of triple.entries()) inputs.set(band, COLOURS[index]);
  const offered = bands.flatMap((band, index) => {
    const input = inputs.get(band ?? "");
    return input && bands.indexOf(band) === index ? [[input, stacks[index]] as const] : [];
  });
  const used = linesOfPicture(offered.map(([input]) => input));
  return new Map(offered.filter(([input]) => used.includes(input)));
}
