// What a new project says about itself, from its frames.
import { basename, dirname } from "node:path";
import type { LeftOut } from "../decision";
import { isReadableName } from "../formats/reader";
import type { Analysis, FrameInfo, FrameType } from "../frames/frame";
import { countFiles, exposuresIn } from "../frames/grouping";
import type { Branch } from "../workflow/planner";
import type { Project } from "./schema";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const LONGEST_SLUG = 40;
const MOST_REASONS_SHOWN = 3;

function commonest<Value>(values: (Value | null)[]): Value | null {
  const counts = new Map<Value, number>();
  for (const value of values) if (value !== null) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? null;
}

function countOf(files: FrameInfo[], type: FrameType): number {
  return files.filter((file) => file.type === type).length;
}

/** Such as "12 lights, 5 darks and 1 flat". */
export function describeContents(files: FrameInfo[]): string {
  const types = (["LIGHT", "DARK", "FLAT", "BIAS", "DARKFLAT"] as const).filter((type) => countOf(files, type) > 0);
  return new Intl.ListFormat("en-GB").format(
    types.map((type) =>
      countFiles(
        files.filter((file) => file.type === type),
        type,
      ),
    ),
  );
}

export function explainNoLights({ folder, files, skipped }: Analysis): string {
  if (files.length + skipped.length === 0) {
    return `${folder} is empty: it holds no frames. Choose the folder that holds your frames.`;
  }
  const reasons = skipped.slice(0, MOST_REASONS_SHOWN).map(({ reason }) => reason);
  const more = skipped.length > reasons.length ? [`${skipped.length - reasons.length} more could not be used.`] : [];
  const lead =
    files.length > 0
      ? `${folder} holds no light frames, only ${describeContents(files)}. Choose the folder that also holds the exposures of your target.`
      : `${folder} holds no frames that can be read, so no light frames.`;
  return [lead, ...reasons, ...more].join(" ");
}

export function describeProject(
  files: FrameInfo[],
): Pick<Project, "object_name" | "date" | "equipment" | "file_summary"> {
  const lights = files.filter(({ type }) => type === "LIGHT");
  const videos = lights.filter(({ video_frames }) => video_frames);
  const days = lights.flatMap(({ evening }) => evening ?? []);
  const objects = new Set(lights.map(({ object }) => object));
  return {
    // Where one target goes by two names, it keeps the one that its stacks have.
    object_name: commonest(
      lights.map(({ object, stack }) => (object && stack && objects.has(stack.target) ? stack.target : object)),
    ),
    date: days.sort()[0] ?? null,
    equipment: {
      camera: commonest(lights.map(({ camera }) => camera)),
      telescope: commonest(lights.map(({ telescope }) => telescope)),
      focal_length_mm: commonest(lights.map(({ focal_length_mm }) => focal_length_mm)),
      filters: [...new Set(lights.flatMap(({ filter }) => filter ?? []))],
    },
    file_summary: {
      lights: lights.length,
      darks: countOf(files, "DARK"),
      flats: countOf(files, "FLAT"),
      bias: countOf(files, "BIAS"),
      darkflats: countOf(files, "DARKFLAT"),
      total_exposure_seconds: lights.reduce((sum, light) => sum + (light.exposure ?? 0) * exposuresIn([light]), 0),
      ...(videos.length > 0 && { videos: videos.length, video_frames: exposuresIn(videos) }),
    },
  };
}

/** "M 42", taken in January 2025, gives proj_m42_jan2025. */
export function idStem(name: string, date: string | null): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain.replace(/\b(m|ngc|ic)\s+(?=\d)/g, "$1").match(/[a-z0-9]+/g) ?? ["untitled"];
  const month = date && MONTHS[Number(date.slice(5, 7)) - 1];
  const slug = words.join("_").slice(0, LONGEST_SLUG).replace(/_$/, "");
  return `proj_${slug}${date && month ? `_${month}${date.slice(0, 4)}` : ""}`;
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Notes which stack a skipped frame was meant for, going by the frame next to it that is named most like it. */
export function placeSkipped(skipped: LeftOut, branches: Branch[], files: FrameInfo[]): Project["skipped"][number] {
  if (!isReadableName(skipped.path) || /^\.|dark|flat|bias/i.test(basename(skipped.path))) return skipped;
  const likeness = ({ path }: FrameInfo): number => sharedLength(path, skipped.path);
  const [nearest] = files
    .filter(({ path }) => dirname(path) === dirname(skipped.path))
    .sort((a, b) => likeness(b) - likeness(a) || Number(b.type === "LIGHT") - Number(a.type === "LIGHT"));
  const branch = branches.find(({ lights }) => lights.includes(nearest));
  return branch ? { ...skipped, lights_folder: branch.folder } : skipped;
}
