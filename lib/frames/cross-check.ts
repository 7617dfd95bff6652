// Weighs what the header, the path and the pixels say of each frame's type.
import { dirname, relative } from "node:path";
import type { FrameInfo, FrameType } from "./frame";
import type { Description } from "./frame-info";
import { countFrames, groupBy, sameExposure, TYPE_NAMES } from "./grouping";
import { appearanceOf, isQuieter, LOWEST_FLAT_LEVEL, type Run } from "./pixel-survey";

const LONGEST_BIAS_SECONDS = 0.001;
/** Cosmic rays and clusters of hot pixels give a dark some star blocks too. */
const MANY_STAR_BLOCKS = 30;
const FEWER_STARS = 8;
const SIGNS = { LIGHT: "show stars", FLAT: "are bright and starless", DARK: "show neither sky nor stars" };

type Seen = keyof typeof SIGNS;
type Verdict = { info: FrameInfo; doubt: string | null };

/** Pixels are judged only against lights that show stars, since a frame under cloud is starless too. */
function typeSeen({ frames: [{ info }], look }: Run, starry: Run[]): Seen | null {
  const lights = starry.flatMap(({ frames: [{ info: light }], look: seen }) =>
    seen && light.width === info.width && light.height === info.height ? { ...seen, exposure: light.exposure } : [],
  );
  if (!look || lights.length === 0) return null;
  const isTimedAsLight = lights.some(
    ({ exposure }) => exposure !== null && info.exposure !== null && sameExposure(exposure, info.exposure),
  );
  const appearance = appearanceOf(look);
  if (appearance === "bright" && !isTimedAsLight && lights.some(({ level }) => look.level > 2 * level)) return "FLAT";
  // Under a darker sky a light would show more stars, not far fewer.
  const hasNoSky = lights.every((light) => look.level < light.level - light.noise && isQuieter(look, light));
  const hasLostStars = lights.some(({ starBlocks }) => starBlocks >= FEWER_STARS * Math.max(look.starBlocks, 2));
  if (look.level < LOWEST_FLAT_LEVEL && hasNoSky && hasLostStars) return "DARK";
  const isLikeLight = lights.some(
    ({ level, noise, starBlocks }) => look.level > level - noise && look.starBlocks > starBlocks / 2,
  );
  return isTimedAsLight && isLikeLight && look.starBlocks >= MANY_STAR_BLOCKS ? "LIGHT" : null;
}

function suits(seen: Seen | null, type: FrameType): boolean {
  return seen === type || (seen === "DARK" && (type === "BIAS" || type === "DARKFLAT"));
}

/** The header decides, then the path, then the pixels; but the path and the pixels together outvote the header. */
function judge({ info, disputedType }: Description, seen: Seen | null): Verdict {
  if (info.type_source === "user") return { info, doubt: null };
  if (info.type_source === "default") {
    if (seen === null) return { info, doubt: null };
    const doubt = `nothing names a type, and the pixels ${SIGNS[seen]}. Taken as ${TYPE_NAMES[seen]}`;
    return { info: { ...info, type: seen, type_source: "pixels" }, doubt: seen === "LIGHT" ? null : doubt };
  }
  const source = info.type_source === "header" ? "header" : disputedType ? "file name" : "path";
  const claim = `the ${source} says ${TYPE_NAMES[info.type]} but`;
  const sign = seen === null || suits(seen, info.type) ? null : `the pixels ${SIGNS[seen]}`;
  if (disputedType === null) {
    return {
      info,
      doubt: seen && sign && `${claim} ${sign}, like a ${TYPE_NAMES[seen]}'s. The ${source} was believed`,
    };
  }
  const dispute = `${claim} the path says ${TYPE_NAMES[disputedType]}`;
  if (!sign || !suits(seen, disputedType)) {
    const isBias = info.type === "DARK" && disputedType === "BIAS" && (info.exposure ?? 1) <= LONGEST_BIAS_SECONDS;
    if (!isBias) return { info, doubt: `${dispute}. The ${source} was believed` };
  }
  const doubt = `${dispute}, and ${sign ?? "the exposure agrees"}. Taken as ${TYPE_NAMES[disputedType]}`;
  return { info: { ...info, type: disputedType, type_source: "path" }, doubt };
}

/** N.I.N.A. labels flat darks as darks, and many programs have no word for a bias. Only the exposure tells. */
function refineDarks(files: FrameInfo[], warnings: string[]): FrameInfo[] {
  const [flats, lights] = ["FLAT", "LIGHT"].map((type) => [
    ...new Set(files.filter((file) => file.type === type).map((file) => file.exposure)),
  ]);
  const taken = { DARKFLAT: 0, BIAS: 0 };
  const refined = files.map((file) => {
    const { type, exposure } = file;
    if (type !== "DARK" || exposure === null || file.type_source === "user") return file;
    if (lights.some((light) => light !== null && sameExposure(light, exposure))) return file;
    const suitsFlats = !lights.includes(null) && flats.some((flat) => flat !== null && sameExposure(flat, exposure));
    const better = exposure <= LONGEST_BIAS_SECONDS ? "BIAS" : suitsFlats ? "DARKFLAT" : null;
    if (better === null) return file;
    taken[better]++;
    return { ...file, type: better } satisfies FrameInfo;
  });
  if (taken.DARKFLAT > 0) {
    warnings.push(
      `Took ${countFrames(taken.DARKFLAT, "DARK")} with the flats' exposure, and no light's, as flat darks.`,
    );
  }
  if (taken.BIAS > 0) warnings.push(`Took ${countFrames(taken.BIAS, "DARK")} of a millisecond or less as bias frames.`);
  return refined;
}

/** Each run's frames with their final types. Frames of one folder that share a doubt share its warning. */
export function settleTypes(root: string, runs: Run[], warnings: string[]): FrameInfo[] {
  const starry = runs.filter(({ frames, look }) => frames[0].info.type === "LIGHT" && appearanceOf(look) === "starry");
  const verdicts = runs
    .flatMap((run) => {
      const seen = typeSeen(run, starry);
      return run.frames.map((frame) => judge(frame, seen));
    })
    .sort((a, b) => (a.info.path < b.info.path ? -1 : 1));
  const doubted = verdicts.filter(({ doubt }) => doubt);
  for (const [{ info, doubt }, ...more] of groupBy(doubted, (each) => [dirname(each.info.path), each.doubt])) {
    const subject = relative(root, info.path) + (more.length > 0 ? ` and ${more.length} more` : "");
    warnings.push(`${subject}: ${doubt}; check that it is right.`);
  }
  return refineDarks(
    verdicts.map(({ info }) => info),
    warnings,
  );
}
