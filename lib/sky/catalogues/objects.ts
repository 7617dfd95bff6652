// OpenNGC's deep-sky objects, and the names of the bright stars.
import { type SkyPoint, separationDeg } from "../../formats/geometry/projection";
import { foldName } from "../../frames/header-fields";
import { FILES, shipped } from "./files";

export type SkyObject = SkyPoint & {
  /** Its best known number first, such as "M 31", then the others. */
  names: string[];
  commonNames: string[];
  /** In plain words, such as "galaxy" or "star". */
  kind: string;
  /** From end to end, or 0 where it is not known. */
  majorArcmin: number;
  minorArcmin: number;
  /** Of the long axis, from north through east. */
  angleDeg: number;
  magnitude: number | null;
};

/** How an object is stored. The rows are in the order of declination. */
export type ObjectRow = [string[], string[], string, number, number, number, number, number, number | null];

export const STAR = "star";

function unpack(bytes: Buffer): SkyObject[] {
  return (JSON.parse(bytes.toString()) as ObjectRow[]).map(
    ([names, commonNames, kind, ra, dec, majorArcmin, minorArcmin, angleDeg, magnitude]) => {
      return { names, commonNames, kind, ra, dec, majorArcmin, minorArcmin, angleDeg, magnitude };
    },
  );
}

const deepSky = shipped(FILES.objects, unpack);
const namedStars = shipped(FILES.names, unpack);

/** The objects and named stars that reach into the circle. */
export function objectsAround(centre: SkyPoint, radiusDeg: number): SkyObject[] {
  return [...deepSky(), ...namedStars()].filter((object) => {
    const reach = radiusDeg + object.majorArcmin / 120;
    return Math.abs(object.dec - centre.dec) <= reach && separationDeg(centre, object) <= reach;
  });
}

const CATALOGUE_WORDS = { messier: "m", caldwell: "c", barnard: "b", melotte: "mel" };

function keyOf(name: string): string {
  const plain = name
    .toLowerCase()
    .replace(/^\s*the\s+/, "")
    .replace(/^[a-z]+/, (word) => Object.entries(CATALOGUE_WORDS).find(([long]) => long === word)?.[1] ?? word);
  return foldName(plain).replace(/^([a-z]+)0+/, "$1");
}

let byKey: Map<string, SkyObject> | undefined;

function indexNames(): Map<string, SkyObject> {
  const all = [...deepSky(), ...namedStars()];
  const shortened = all.flatMap((object) =>
    object.commonNames.map((name) => [keyOf(name.replace(/ (galaxy|nebula|cluster)$/i, "")), object] as const),
  );
  const whole = all.flatMap((object) =>
    [...object.names, ...object.commonNames].map((name) => [keyOf(name), object] as const),
  );
  return new Map([...shortened, ...whole]);
}

/** Takes "M31", "Messier 31", "NGC 0224", "the Andromeda Galaxy" and "Andromeda", and a number among other words. */
export function findObject(text: string): SkyObject | undefined {
  byKey ??= indexNames();
  const [number = ""] = /(?<![a-z])(ngc|ic|m|messier|caldwell)[\s_-]*\d+/i.exec(text) ?? [];
  return byKey.get(keyOf(text)) ?? byKey.get(keyOf(number));
}

/** "M 31 (Andromeda Galaxy)". A star goes by its proper name. */
export function titleOf({ names: [name], commonNames: [common], kind }: SkyObject): string {
  if (!common) return name;
  return kind === STAR ? common : `${name} (${common})`;
}
