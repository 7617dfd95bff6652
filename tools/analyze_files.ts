import { relative } from "node:path";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { analyzeFolder } from "../lib/frames/analyze";
import type { FrameInfo } from "../lib/frames/frame";
import { isVisible, resolveVisible } from "./support/visible-paths";

const MOST_SETS = 12;
const MOST_EXAMPLES = 5;

const NOUNS = { LIGHT: "light", DARK: "dark", FLAT: "flat", BIAS: "bias frame", DARKFLAT: "flat dark" };

/** Frames taken alike, as one row each, so that the result does not grow with the night. */
function setsOf(files: FrameInfo[], folder: string): object[] {
  const sets = new Map<string, { count: number; [field: string]: unknown }>();
  for (const { type, exposure, filter, gain, bayer, width, height, temperature, path } of files) {
    const shared = { type, exposure, filter, gain, bayer, size: `${width}x${height}` };
    const key = JSON.stringify(shared);
    const set = sets.get(key) ?? { ...shared, count: 0, example: { path: relative(folder, path), temperature } };
    sets.set(key, { ...set, count: set.count + 1 });
  }
  return [...sets.values()].toSorted((a, b) => b.count - a.count);
}

export default async function analyzeFiles(args: { folder_path: string }, context: ToolContext): Promise<ToolOutput> {
  const folder = resolveVisible(args.folder_path, context);
  const analysis = await analyzeFolder(folder);
  const files = analysis.files.filter(({ path }) => isVisible(path, context));
  const skipped = analysis.skipped.filter(({ path }) => isVisible(path, context));
  // The analysis's own warnings could quote the files that a link leads to.
  const leadsOutside = files.length + skipped.length < analysis.files.length + analysis.skipped.length;
  const warnings = leadsOutside ? ["Links that lead out of the folder were ignored."] : analysis.warnings;

  const lights = files.filter(({ type }) => type === "LIGHT");
  const distinct = (field: "object" | "camera" | "telescope" | "focal_length_mm"): (string | number)[] =>
    [...new Set(lights.flatMap((light) => light[field] ?? []))].slice(0, MOST_EXAMPLES);
  const counts = Object.entries(NOUNS)
    .map(([type, noun]) => ({ type, noun, count: files.filter((file) => file.type === type).length }))
    .filter(({ count }) => count > 0);
  const sets = setsOf(files, folder);
  return {
    summary: `Found ${counts.map(({ count, noun }) => countOf(count, noun)).join(", ") || "no frames"}`,
    data: {
      counts: Object.fromEntries(counts.map(({ type, count }) => [type, count])),
      total_exposure_seconds: Math.round(lights.reduce((sum, { exposure }) => sum + (exposure ?? 0), 0)),
      objects: distinct("object"),
      cameras: distinct("camera"),
      telescopes: distinct("telescope"),
      focal_lengths_mm: distinct("focal_length_mm"),
      filters: [...new Set(lights.flatMap(({ filter }) => filter ?? []))],
      first_date: lights.flatMap(({ date }) => date ?? []).toSorted()[0],
      warnings: warnings.slice(0, MOST_EXAMPLES),
      skipped_count: skipped.length,
      skipped: skipped.slice(0, MOST_EXAMPLES).map(({ path, reason }) => ({ path: relative(folder, path), reason })),
      set_count: sets.length,
      sets: sets.slice(0, MOST_SETS),
    },
  };
}
