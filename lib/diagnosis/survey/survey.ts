// Measures in a few lights what the run does not record. It keeps to one thread, so a run beside it is hardly slowed.
import { createInlineExecutor } from "../../compute/task";
import { NoxaraError } from "../../errors";
import { readHeader, readImage } from "../../formats/reader";
import { readFields } from "../../frames/header-fields";
import { measureFrames } from "../../frames/measure";
import { openFrames } from "../../frames/pixel-source";
import { withoutGlow } from "../../imaging/review/scene";
import { median } from "../../imaging/statistics";
import { measureFineCells, subjectOfCells } from "../../imaging/subject/find";
import { measureClipping } from "./clipping";
import { findGlowingCorner, measureCornerLoss } from "./corners";
import type { Survey, SurveyRequest } from "./schema";
import { countHotPixels, measureDarkFit, measurePattern, measureReadShare } from "./sensor";
import { findMotes, mapSky } from "./sky-map";
import { commonShape, fitField, mapStars } from "./star-field";

const DETECTION_SIGMA = 5;
const ARCSEC_PER_MILLIRADIAN = 206.265;
/** Headers of unset equipment give scales outside this range. */
const LIKELY_SCALE_ARCSEC = { least: 0.05, most: 400 };

async function scaleOf(path: string): Promise<number | null> {
  const fields = readFields((await readHeader(path)).cards);
  const scale = (ARCSEC_PER_MILLIRADIAN * Number(fields.number("pixel_width"))) / Number(fields.number("focal_length"));
  return scale > LIKELY_SCALE_ARCSEC.least && scale < LIKELY_SCALE_ARCSEC.most ? scale : null;
}

async function subjectSnrOf(stackFile: string): Promise<number | null> {
  const { image } = await readImage(stackFile);
  const cells = measureFineCells(image);
  const { typical, noise } = subjectOfCells({ ...cells, levels: withoutGlow(cells.levels, image) }, image);
  return typical / noise || null;
}

export async function surveyLights(request: SurveyRequest): Promise<Survey> {
  const executor = createInlineExecutor();
  const opened = await openFrames([...request.typical, ...request.trailed]);
  const { measured, leftOut } = await measureFrames(opened.readable, DETECTION_SIGMA, executor, () => {});
  const wanted = measured.filter(({ frame }) => request.typical.some(({ source }) => source === frame.source));
  if (wanted.length === 0) throw new NoxaraError("bad_file", [...opened.leftOut, ...leftOut][0].reason);
  const middle = wanted[wanted.length >> 1];
  const typical = wanted.filter(
    ({ frame }) => frame.width === middle.frame.width && frame.height === middle.frame.height,
  );
  const sky = await mapSky(typical, executor);
  return {
    shapes: Object.fromEntries(
      measured.flatMap((light) => commonShape(light).map((shape) => [light.frame.source, shape])),
    ),
    field: fitField(typical),
    starMap: mapStars(typical),
    motes: await findMotes(sky, middle, executor),
    glowingCorner: findGlowingCorner(sky, median(middle.measurements.noise)),
    cornerLoss: measureCornerLoss(sky),
    patternShare: measurePattern(typical),
    readShare: await measureReadShare(middle, request.darkFolders),
    hotPixels: countHotPixels(middle),
    darkFit: measureDarkFit(typical),
    clipping: await measureClipping(middle),
    arcsecPerPx: await scaleOf(middle.frame.source),
    subjectSnr: request.stackFile ? await subjectSnrOf(request.stackFile) : null,
  };
}
