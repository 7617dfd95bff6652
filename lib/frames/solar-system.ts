// Finds the lights that are for lucky imaging: every video, and stills of a planet, the Moon or the Sun.
import { dirname, relative } from "node:path";
import { openEveryFrame } from "../formats/reader";
import { bodyInName } from "./body-names";
import type { FrameInfo } from "./frame";
import type { Description } from "./frame-info";
import { groupBy, TYPE_NAMES } from "./grouping";
import { DECODED_ANYWHERE, LOWEST_FLAT_LEVEL, type Run } from "./pixel-survey";
import { lookForSubject, type SubjectLook } from "./subject-look";

/** Longer exposures average the air's blur, so nothing is gained by choosing among them. */
const LONGEST_LUCKY_SECONDS = 0.5;
const MOST_LOOKS = 200;
const MOST_DECODES = 6;
/** A picture that gives no exposure can only be known by its pixels, so a few are decoded, if they are small. */
const PICTURE = /\.(png|tiff?)$/i;
const MOST_DECODED_PIXELS = 30e6;
/** Dust and vignetting give a flat less than this. */
const LEAST_RELIEF = 0.01;
/** An image circle with black corners covers more than this, and looks like a disc in a flat. */
const LARGEST_SURE_DISC = 0.4;

type Seen = { frames: Description[]; subject: SubjectLook | null };

function isLong({ exposure }: FrameInfo): boolean {
  return exposure !== null && exposure > LONGEST_LUCKY_SECONDS;
}

function bodyOf({ info, namedBody }: Description): string | null {
  return info.object === null ? namedBody : bodyInName(info.object);
}

function showsSubject(subject: SubjectLook | null): boolean {
  return subject !== null && (subject.discShare > 0 || subject.relief >= LEAST_RELIEF);
}

function subjectLooker(): (frames: Description[]) => Promise<SubjectLook | null> {
  const budget = { looks: MOST_LOOKS, decodes: MOST_DECODES };
  return async (frames) => {
    const { info, layout, fullScale } = frames[frames.length >> 1];
    const isDecodable = PICTURE.test(info.path) || DECODED_ANYWHERE.test(info.path);
    if (!layout && !(isDecodable && info.width * info.height <= MOST_DECODED_PIXELS && budget.decodes-- > 0))
      return null;
    if (budget.looks-- <= 0) return null;
    try {
      const layouts = await openEveryFrame(info.path);
      const middle = await lookForSubject(layouts[layouts.length >> 1], fullScale);
      // A cloud may have passed.
      return middle?.isBlank && layouts.length > 1 ? await lookForSubject(layouts[0], fullScale) : middle;
    } catch {
      // The run names a file whose pixels are damaged.
      return null;
    }
  };
}

/** "likely" does not stand against other lights of the deep sky, among which these could be unlabelled flats. */
function judgeStills({ frames: [frame], subject }: Seen): "sure" | "likely" | null {
  const { exposure, object } = frame.info;
  if (isLong(frame.info)) return null;
  const [isShort, isNamed] = [exposure !== null, bodyOf(frame) !== null];
  if (!subject) return isShort && isNamed ? "likely" : null;
  // The header names something else.
  if (object !== null && !isNamed && !isShort) return null;
  if (subject.discShare > 0) return (isShort || isNamed) && subject.discShare <= LARGEST_SURE_DISC ? "sure" : "likely";
  if (subject.relief >= LEAST_RELIEF) return isNamed || (isShort && object === null) ? "likely" : null;
  return isShort && isNamed && subject.look.level >= LOWEST_FLAT_LEVEL ? "likely" : null;
}

/** An unlabelled video with nothing in it is a dark or a flat, if another of its size shows the subject. */
function retypeVideo(
  root: string,
  { frames: [{ info }], subject }: Seen,
  videos: Seen[],
  warnings: string[],
): FrameInfo {
  const hasDisc = videos.some(
    ({ frames: [{ info: other }], subject: seen }) =>
      other.width === info.width && other.height === info.height && (seen?.discShare ?? 0) > 0,
  );
  if (info.type_source !== "default" || !subject || showsSubject(subject) || !hasDisc) return info;
  const isBright = subject.look.level >= LOWEST_FLAT_LEVEL;
  // A close-up of the Sun can be as even as a flat.
  if (isBright ? info.object === "Sun" || subject.relief > 0 : !subject.isBlank) return info;
  const [type, sign] = isBright ? (["FLAT", "are evenly bright"] as const) : (["DARK", "show nothing"] as const);
  const doubt = `nothing names a type, and the pixels ${sign}. Taken as ${TYPE_NAMES[type]}`;
  warnings.push(`${relative(root, info.path)}: ${doubt}; check that it is right.`);
  return { ...info, type, type_source: "pixels" };
}

/** Their types are settled here, since the rules that judge frames by their stars would take a bright disc for a flat. */
export async function findLuckyRuns(root: string, frames: Description[], warnings: string[]): Promise<Run[]> {
  const lights = frames.filter(
    ({ info, disputedType }) => info.type === "LIGHT" && (info.video_frames || !disputedType),
  );
  const sets = groupBy(lights, (frame) => {
    const { path, video_frames, width, height, planes, bayer, filter, master } = frame.info;
    return video_frames
      ? path
      : [dirname(path), width, height, planes, bayer, filter, master, isLong(frame.info), bodyOf(frame)];
  });
  const look = subjectLooker();
  const seen: Seen[] = [];
  for (const set of sets.toSorted((a, b) => b.length - a.length)) {
    const [{ info }] = set;
    seen.push({ frames: set, subject: info.video_frames || !isLong(info) ? await look(set) : null });
  }
  const videos = seen.filter(({ frames: [{ info }] }) => info.video_frames);
  const stills = seen.filter((set) => !videos.includes(set));
  const hasDeepSky = stills.some(
    (set) => isLong(set.frames[0].info) || (set.subject && !set.subject.isBlank && !judgeStills(set)),
  );
  const lucky = stills.filter((set) => judgeStills(set) === "sure" || (judgeStills(set) && !hasDeepSky));
  // Sets that the budget left unseen go with those that were seen, as when each filter has a folder of pictures.
  const unseen = lucky.length > 0 && !hasDeepSky ? stills.filter((set) => !set.subject && !lucky.includes(set)) : [];
  return [
    ...videos.map((video) => ({
      frames: [{ ...video.frames[0], info: retypeVideo(root, video, videos, warnings) }],
      look: video.subject?.look ?? null,
    })),
    ...[...lucky, ...unseen].map(({ frames: set, subject }) => ({
      frames: set.map((frame) => ({
        ...frame,
        info: { ...frame.info, object: frame.info.object ?? frame.namedBody, solar_system: true },
      })),
      look: subject?.look ?? null,
    })),
  ];
}
