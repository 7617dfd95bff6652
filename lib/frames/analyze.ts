import { basename, relative, sep } from "node:path";
import { eachAtOnce } from "../at-once";
import { messageOf } from "../errors";
import { inspectImage } from "../formats/reader";
import { diskPath } from "../paths";
import { settleTypes } from "./cross-check";
import { findCopies, findKnown, originalsFirst } from "./duplicates";
import { walkFolder } from "./folder-walk";
import type { Analysis, FrameInfo } from "./frame";
import { type Description, describeHeader } from "./frame-info";
import { TYPE_NAMES } from "./grouping";
import { dropLeftovers, dropSidecars, whyUnwanted } from "./leftovers";
import { settlePatterns } from "./mosaic-check";
import { surveyPixels } from "./pixel-survey";
import { findLuckyRuns } from "./solar-system";
import { noteOn } from "./sorting-notes";

async function describeFile(path: string, segments: string[]): Promise<Description> {
  const stored = await inspectImage(path);
  return {
    ...describeHeader(path, stored.header, segments),
    layout: "layout" in stored ? stored.layout : undefined,
    flaw: stored.flaw,
  };
}

/** A frame in a project is known as its import knew it; any other by its header, its name and its folder's. */
export async function describeStored(path: string): Promise<Description> {
  const absolute = diskPath(path);
  const note = await noteOn(absolute);
  const frame = await describeFile(absolute, note ? [] : absolute.split(sep).slice(-2));
  if (!note) return frame;
  const { exposure, temperature, gain, binning, filter, bayer, object } = frame.info;
  // The header still comes first, in case the file was replaced.
  const stated = Object.entries({
    exposure,
    temperature,
    gain,
    binning,
    filter,
    object,
    bayer: note.bayer_source ? null : bayer,
  });
  return {
    ...frame,
    info: { ...frame.info, ...note, ...Object.fromEntries(stated.filter(([, value]) => value !== null)) },
  };
}

export async function describeFrame(path: string): Promise<FrameInfo> {
  return (await describeStored(path)).info;
}

/** One processed image with nothing to calibrate it is a finished stack, though nothing in it says so. */
function markLoneImage(frames: Description[]): Description[] {
  const [only] = frames;
  const isProcessed =
    frames.length === 1 &&
    !only.info.video_frames &&
    !only.info.bayer &&
    (only.info.planes === 3 || only.fullScale === null);
  return isProcessed && only.info.type === "LIGHT" ? [{ ...only, info: { ...only.info, master: true } }] : frames;
}

/**
 * Sorts a folder's frames by their headers, paths and pixels. A file that is not to be used is skipped with the reason.
 * So is a copy of one of the `known` frames. `correct` gives the user's types, before any frame is judged or doubted.
 */
export async function analyzeFolder(
  folder: string,
  known: Description[] = [],
  correct: (found: Analysis) => Analysis = (found) => found,
): Promise<Analysis> {
  const root = diskPath(folder);
  const { paths: found, skipped } = await walkFolder(root);
  const paths = dropSidecars(found);
  const skip = (path: string, why: string): void =>
    void skipped.push({ path, reason: `${basename(path)} ${why}, so it was left out.` });

  const described: Description[][] = paths.map(() => []);
  await eachAtOnce(paths, async (path, index) => {
    const segments = [basename(root), ...relative(root, path).split(sep)];
    const unwanted = whyUnwanted(segments);
    if (unwanted) return skip(path, unwanted);
    try {
      described[index] = [await describeFile(path, segments)];
    } catch (error) {
      skipped.push({ path, reason: messageOf(error) });
    }
  });
  const wanted = dropLeftovers(described.flat(), skip);
  const originals = await findKnown(known, wanted);
  const told = correct({ folder: root, files: wanted.map(({ info }) => info), skipped, warnings: [] }).files;
  // Frames that the project has stay until the end, since the others are judged against them.
  const corrected = wanted.map((frame, index): Description => {
    const type = originals.get(frame.info.path)?.info.type;
    const info: FrameInfo = type ? { ...frame.info, type, type_source: "user" } : told[index];
    return { ...frame, info, disputedType: info.type_source === "user" ? null : frame.disputedType };
  });
  const frames = known.length === 0 ? markLoneImage(corrected) : corrected;

  const warnings = frames.flatMap(({ info, flaw }) =>
    flaw ? `${relative(root, info.path)} ${flaw}. Its whole frames are used.` : [],
  );
  const luckyRuns = await findLuckyRuns(root, frames, warnings);
  const lucky = new Set(luckyRuns.flatMap((run) => run.frames.map(({ info }) => info.path)));
  const runs = await surveyPixels(frames.filter(({ info }) => !lucky.has(info.path)));
  // With no look, nothing is judged by its stars.
  const typed = settleTypes(root, [...runs, ...luckyRuns.map((run) => ({ ...run, look: null }))], warnings);
  const settled = settlePatterns(typed, [...luckyRuns, ...runs], warnings);
  const infoAt = new Map(settled.map((info) => [info.path, info]));
  const sorted = frames.map((frame) => ({ ...frame, info: infoAt.get(frame.info.path) ?? frame.info }));
  const copies = await findCopies(originalsFirst(sorted));
  const files = settled.filter(({ path, type }) => {
    const original = copies.get(path);
    if (originals.has(path)) skip(path, `is in the project already, as a ${TYPE_NAMES[type]}`);
    else if (original !== undefined) skip(path, `is a copy of ${relative(root, original)}`);
    return !originals.has(path) && original === undefined;
  });
  return { folder: root, files, skipped: skipped.sort((a, b) => (a.path < b.path ? -1 : 1)), warnings };
}
