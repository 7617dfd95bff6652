// Reads the catalogues as their packages hold them.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DEGREE } from "../../lib/formats/geometry/projection";
import { type ObjectRow, STAR } from "../../lib/sky/catalogues/objects";
import type { CatalogueStar } from "../../lib/sky/catalogues/stars";

type TychoStar = CatalogueStar & { hipparcos: number };

/** The supplement's places are those of 1991.25. */
const YEARS_TO_2000 = 8.75;
const FAINTEST_NAMED = 6.5;

/** The conversions to Johnson's system are those of the catalogue's ReadMe. */
function starOf(ra: number, dec: number, bt: number, vt: number, hipparcos: string): TychoStar {
  const hasBoth = !Number.isNaN(bt - vt);
  const magnitude = hasBoth ? vt - 0.09 * (bt - vt) : Number.isNaN(vt) ? bt : vt;
  const colour = hasBoth ? 0.85 * (bt - vt) : undefined;
  return { ra: (ra + 360) % 360, dec, magnitude, colour, hipparcos: Number.parseInt(hipparcos, 10) || 0 };
}

export function readTycho(folder: string): TychoStar[] {
  const linesOf = (name: string): string[] => readFileSync(join(folder, name), "latin1").trimEnd().split("\n");
  const main = readdirSync(folder)
    .filter((name) => name.startsWith("tyc2.dat."))
    .sort()
    .flatMap((name) =>
      linesOf(name).map((line) => {
        const fields = line.split("|");
        // A star with no mean place has only the observed one.
        const at = fields[2].trim() ? 2 : 24;
        const [ra, dec, bt, vt] = [at, at + 1, 17, 19].map((column) => Number.parseFloat(fields[column]));
        return starOf(ra, dec, bt, vt, fields[23]);
      }),
    );
  const supplement = linesOf("suppl_1.dat").map((line) => {
    const fields = line.split("|");
    const [ra, dec, east, north, bt, vt] = [2, 3, 4, 5, 11, 13].map((column) => Number.parseFloat(fields[column]));
    const moved = (masPerYear: number): number => ((masPerYear || 0) * YEARS_TO_2000) / 3.6e6;
    return starOf(ra + moved(east) / Math.cos(dec * DEGREE), dec + moved(north), bt, vt, fields[17]);
  });
  return [...main, ...supplement].filter(({ magnitude }) => Number.isFinite(magnitude));
}

const fixed = (value: number, digits: number): number => Number(value.toFixed(digits));

export function readStarNames(path: string, stars: TychoStar[]): ObjectRow[] {
  type Entry = { name: string; bayer: string; flam: string; c: string };
  const entries: Record<number, Entry | undefined> = JSON.parse(readFileSync(path, "utf8"));
  const bright = stars.filter(({ magnitude }) => magnitude <= FAINTEST_NAMED).sort((a, b) => b.magnitude - a.magnitude);
  // Of a double star, the brighter part comes last and so stays.
  return [...new Map(bright.map((star) => [star.hipparcos, star])).values()].flatMap((star): ObjectRow[] => {
    const { name, bayer, flam, c } = entries[star.hipparcos] ?? {};
    const names = [bayer, flam].flatMap((letter) => (letter ? `${letter} ${c}` : []));
    if (names.length === 0) return [];
    return [
      [names, name ? [name] : [], STAR, fixed(star.ra, 5), fixed(star.dec, 5), 0, 0, 0, fixed(star.magnitude, 1)],
    ];
  });
}

/** OpenNGC's other types are stars, errors and duplicates. */
const KINDS: Record<string, string> = {
  G: "galaxy",
  GPair: "pair of galaxies",
  GTrpl: "group of galaxies",
  GGroup: "group of galaxies",
  OCl: "open cluster",
  GCl: "globular cluster",
  "*Ass": "group of stars",
  "Cl+N": "cluster with nebula",
  PN: "planetary nebula",
  HII: "emission nebula",
  EmN: "emission nebula",
  RfN: "reflection nebula",
  Neb: "nebula",
  DrkN: "dark nebula",
  SNR: "supernova remnant",
};

type Entry = Record<"name" | "type" | "messier" | "ngc" | "ic" | "identifiers" | "commonnames", string> &
  Record<"ra" | "dec", number> &
  Record<"majax" | "minax" | "pa" | "vmag" | "bmag", number | null>;

export function readObjects(database: string): ObjectRow[] {
  const entries: Entry[] = JSON.parse(
    execFileSync("sqlite3", ["-json", database, "select * from objects"], { maxBuffer: 1e9, encoding: "utf8" }),
  );
  const listed = (text: string): string[] => text.split(",").filter(Boolean);
  return entries.flatMap((entry): ObjectRow[] => {
    const kind = KINDS[entry.type] ?? (entry.messier && entry.type !== "Dup" && "group of stars");
    if (!kind) return [];
    const names = [
      ...listed(entry.messier).map((number) => `M${number}`),
      entry.name,
      ...listed(entry.ngc).map((number) => `NGC${number}`),
      ...listed(entry.ic).map((number) => `IC${number}`),
      ...listed(entry.identifiers).filter((name) => /^(C|LBN|SH 2-) ?\d+$/i.test(name)),
    ].map((name) => name.replace(/^([a-z]+) ?0*(?=\d)/i, "$1 "));
    const [ra, dec] = [entry.ra, entry.dec].map((radians) => fixed(radians / DEGREE, 5));
    const major = entry.majax ?? 0;
    // With no angle on record, only a circle is sure to hold it.
    const minor = entry.pa === null ? major : (entry.minax ?? major);
    const common = listed(entry.commonnames);
    return [[[...new Set(names)], common, kind, ra, dec, major, minor, entry.pa ?? 0, entry.vmag ?? entry.bmag]];
  });
}
