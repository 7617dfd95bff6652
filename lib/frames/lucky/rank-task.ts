// The unit of work that places and measures whole frames.
import { withScratch } from "../../compute/memory";
import type { Task } from "../../compute/task";
import { isNoxaraError } from "../../errors";
import type { Image, Rect } from "../../formats/image";
import { smoothingsOf } from "../../imaging/detail-bands";
import { type DiscPlace, findSubject, locateDisc, type Subject, type SubjectKind } from "../../imaging/disc";
import { cropImage } from "../../imaging/geometry";
import { createShiftFinder } from "../../imaging/image-shift";
import { areaOf, intersect, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import { measureSharpness, type Sharpness } from "../../imaging/sharpness";
import type { Point } from "../../imaging/transform";
import type { PixelSource } from "../pixel-source";
import { type AreaRequest, createAreaReader } from "./area-reader";

/** The smoothing spoils this much of each edge. */
const RIM_PX = 6;

/** x and y are the shift from the anchor. `likeness` is a disc's area over the anchor's, or a surface's correlation. */
export type FrameLook = Sharpness & Point & { likeness: number; isCutOff: boolean };
export type Unreadable = { error: string };

export type RankInput = { sources: PixelSource[]; anchor: PixelSource; subject: Subject };

function grown({ x, y, width, height }: Rect, byPx: number): Rect {
  return { x: x - byPx, y: y - byPx, width: width + 2 * byPx, height: height + 2 * byPx };
}

/** Call it inside `withScratch`. */
function createWholeReader(sources: PixelSource[]): (source: PixelSource) => Image {
  const requestOf = (source: PixelSource): AreaRequest => ({ source, area: wholeOf(source.layout), gain: 1, sky: 0 });
  const read = createAreaReader(sources.map(requestOf), "brightness");
  return (source) => read(requestOf(source))?.image as Image;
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

type Placer = (image: Image) => Omit<FrameLook, keyof Sharpness>;

/** At half size, which is four times as quick. The alignment points make up the difference. */
function createSurfacePlacer(anchor: Image, patch: Rect): Placer {
  const half = (image: Image): Image => reduceImage(image, Math.ceil(Math.max(image.width, image.height) / 2));
  const [x, y, width, height] = [patch.x, patch.y, patch.width, patch.height].map((length) => length >> 1);
  const findShift = createShiftFinder(half(anchor), { x, y, width, height });
  return (image) => {
    const shift = findShift(half(image));
    return { x: 2 * shift.x, y: 2 * shift.y, likeness: shift.correlation, isCutOff: false };
  };
}

function createDiscPlacer(anchor: Image, threshold: number): Placer {
  const locate = (image: Image): DiscPlace =>
    withScratch(() => locateDisc(smoothingsOf(image, 1).levels[1], image, threshold));
  const home = locate(anchor);
  return (image) => {
    const { x, y, areaPx, isCutOff } = locate(image);
    return { x: x - home.x || 0, y: y - home.y || 0, likeness: areaPx / home.areaPx || 0, isCutOff };
  };
}

function lookAtFrames({ sources, anchor, subject }: RankInput): (FrameLook | Unreadable)[] {
  const read = createWholeReader([anchor, ...sources]);
  const isDisc = subject.kind === "disc";
  const place = isDisc
    ? createDiscPlacer(read(anchor), subject.threshold)
    : createSurfacePlacer(read(anchor), subject.rect);
  const inner = grown(wholeOf(anchor.layout), -RIM_PX);

  function look(image: Image): FrameLook {
    const placed = place(image);
    const moved = {
      ...subject.rect,
      x: subject.rect.x + Math.round(placed.x),
      y: subject.rect.y + Math.round(placed.y),
    };
    const rect = intersect(moved, inner) ?? inner;
    const part = cropImage(image, grown(rect, RIM_PX));
    const { detail, noise, level } = measureSharpness(smoothingsOf(part, 2), part.width, {
      ...rect,
      x: RIM_PX,
      y: RIM_PX,
    });
    if (!isDisc) return { ...placed, noise, detail, level };
    // Near an edge the rectangle loses only sky, which held none of the disc's light.
    const share = areaOf(rect) / areaOf(moved);
    return { ...placed, noise, detail: detail * Math.sqrt(share), level: (level - subject.sky) * share };
  }
  return sources.map((source) => unlessUnreadable(() => look(read(source))));
}

export const rankTask: Task<RankInput, (FrameLook | Unreadable)[]> = {
  name: "rank_frames",
  run: (input) => withScratch(() => lookAtFrames(input)),
};
