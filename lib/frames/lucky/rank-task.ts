// The unit of work that places and measures whole frames.
import { withScratch } from "../../compute/memory";
import type { Task } from "../../compute/task";
import { isNoxaraError } from "../../errors";
import type { Image } from "../../formats/image";
import { smoothingsOf } from "../../imaging/detail-bands";
import { findSubject, locateDisc, type Subject, type SubjectKind } from "../../imaging/disc";
import { createShiftFinder } from "../../imaging/image-shift";
import { intersect, wholeOf } from "../../imaging/rect";
import { measureSharpness, type Sharpness } from "../../imaging/sharpness";
import type { Point } from "../../imaging/transform";
import type { PixelSource } from "../pixel-source";
import { type AreaRequest, createAreaReader, toBrightness } from "./area-reader";

/** The smoothing spoils this much of each edge. */
const RIM_PX = 6;

/** x and y are the shift from the anchor. `likeness` is a disc's area over the anchor's, or a surface's correlation. */
export type FrameLook = Sharpness & Point & { likeness: number; isCutOff: boolean };
export type Unreadable = { error: string };

export type RankInput = { sources: PixelSource[]; anchor: PixelSource; subject: Subject };

/** Call it inside `withScratch`. */
function createWholeReader(sources: PixelSource[]): (source: PixelSource) => Image {
  const requestOf = (source: PixelSource): AreaRequest => ({ source, area: wholeOf(source.layout), gain: 1, sky: 0 });
  const read = createAreaReader(sources.map(requestOf));
  return (source) => toBrightness(read(requestOf(source))?.image as Image);
}

function unlessUnreadable<Result>(work: () => Result): Result | Unreadable {
  try {
    return withScratch(work);
  } catch (error) {
    if (isNoxaraError(error) && error.code === "bad_file") return { error: error.message };
    throw error;
  }
}

export const subjectTask: Task<{ source: PixelSource; kind?: SubjectKind }, Subject | Unreadable> = {
  name: "find_subject",
  run: ({ source, kind }) => unlessUnreadable(() => findSubject(createWholeReader([source])(source), kind)),
};

function lookAtFrames({ sources, anchor, subject }: RankInput): (FrameLook | Unreadable)[] {
  const read = createWholeReader([anchor, ...sources]);
  const first = read(anchor);
  const { width, height } = first;
  const inner = { x: RIM_PX, y: RIM_PX, width: width - 2 * RIM_PX, height: height - 2 * RIM_PX };
  const findShift = subject.kind === "surface" ? createShiftFinder(first, subject.rect) : undefined;
  const home = withScratch(() => locateDisc(smoothingsOf(first, 1).levels[1], first, subject.threshold));

  function look(image: Image): FrameLook {
    const smoothings = smoothingsOf(image, 2);
    function place(): Pick<FrameLook, "x" | "y" | "likeness" | "isCutOff"> {
      if (findShift) {
        const { x, y, correlation } = findShift(image);
        return { x, y, likeness: correlation, isCutOff: false };
      }
      const { x, y, areaPx, isCutOff } = locateDisc(smoothings.levels[1], image, subject.threshold);
      return { x: x - home.x || 0, y: y - home.y || 0, likeness: areaPx / home.areaPx || 0, isCutOff };
    }
    const placed = place();
    const moved = {
      ...subject.rect,
      x: subject.rect.x + Math.round(placed.x),
      y: subject.rect.y + Math.round(placed.y),
    };
    const rect = intersect(moved, inner) ?? inner;
    const { detail, noise, level } = measureSharpness(smoothings, width, rect);
    // Near an edge the rectangle loses only sky, which held none of the disc's light.
    const share = findShift ? 1 : (rect.width * rect.height) / (moved.width * moved.height);
    const sky = findShift ? 0 : subject.sky;
    return { ...placed, noise, detail: detail * Math.sqrt(share), level: (level - sky) * share };
  }
  return sources.map((source) => unlessUnreadable(() => look(read(source))));
}

export const rankTask: Task<RankInput, (FrameLook | Unreadable)[]> = {
  name: "rank_frames",
  run: (input) => withScratch(() => lookAtFrames(input)),
};
