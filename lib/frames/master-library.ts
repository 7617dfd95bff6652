import { constants, copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Executor } from "../compute/task";
import type { RowOrder } from "../formats/image";
import { openPixels } from "../formats/reader";
import type { BayerPattern } from "../imaging/bayer";
import { rounded } from "../imaging/statistics";
import { type Recorder, within } from "../recorder";
import type { CalibrationPlan, Match } from "./calibration-match";
import {
  buildMaster,
  chooseMasterMethod,
  framesInMaster,
  type MasterKind,
  type MasterMethod,
  type MasterReport,
} from "./masters";
import { writeScaledDark } from "./scaled-dark";
import { keyOf, readWorkCache, stampOf, writeWorkCache } from "./work-cache";

export type MasterSettings = {
  folder: string;
  methods: Record<"dark" | "flat" | "bias", MasterMethod | "auto">;
  sigma: number;
  /** The step's last output, whose masters are used again if their frames are unchanged. */
  previousFolder?: string;
};

type Made = { file: string; bytes: unknown; report: MasterReport };

/** What a master must share with its lights. */
export type MasterFit = { bayer: BayerPattern | null; rowOrder?: RowOrder };

export type MasterLibrary = {
  /** The path of the master for a match, built on first use. Undefined if there is none, or no frame was usable. */
  get(kind: MasterKind, match: Match | null, fit: MasterFit, offset?: string): Promise<string | undefined>;
  /** The stored value that became 1, for every frame that went into a master. */
  fullScales: Set<number>;
  /** The dark, with its thermal signal multiplied. */
  scale(dark: string, bias: string, factor: number): Promise<string>;
  /** What a master was made from. */
  recipeOf(path: string | undefined): string | undefined;
};

function idOf(match: Match): string {
  return `${match.frames[0].path} ${match.frames.length}`;
}

/** Builds each master once, however many sets of lights share it. */
export function createMasterLibrary(
  plans: CalibrationPlan[],
  settings: MasterSettings,
  executor: Executor,
  recorder: Recorder,
): MasterLibrary {
  const matches = plans.flatMap(({ dark, bias, flat, flatOffset }) => [dark, bias, flat, flatOffset]);
  const total = new Set(matches.flatMap((match) => (match ? idOf(match) : []))).size;
  const built = new Map<string, string | undefined>();
  const counts = { dark: 0, flat: 0, bias: 0, darkflat: 0 };
  const fullScales = new Set<number>();

  const recipes = new Map<string | undefined, string>();
  const [earlier, made] = [readWorkCache<Made>(settings.previousFolder), new Map<string, Made>()];

  function reuse(key: string, path: string): MasterReport | undefined {
    const found = earlier.get(key);
    const from = found && join(settings.previousFolder ?? "", basename(found.file));
    if (!from || !isDeepStrictEqual(stampOf(from), found.bytes)) return undefined;
    copyFileSync(from, path, constants.COPYFILE_FICLONE);
    return found.report;
  }

  async function scale(dark: string, bias: string, factor: number): Promise<string> {
    const path = dark.replace(/\.fits$/, `_x${factor}.fits`);
    if (!recipes.has(path)) await writeScaledDark(dark, bias, factor, path, executor);
    recipes.set(path, keyOf(recipes.get(dark), recipes.get(bias), factor));
    const reason = `The darks differ from the lights only in exposure, so their signal above the bias is multiplied by ${factor}. Amplifier glow may not scale exactly.`;
    recorder.decide({ parameter: "dark_scale", value: factor, reason, evidence: { exposure_ratio: factor } });
    return path;
  }

  async function build(
    kind: MasterKind,
    match: Match,
    { bayer, rowOrder }: MasterFit,
    offset?: string,
  ): Promise<string | undefined> {
    const name = `master_${kind}${++counts[kind] > 1 ? `_${counts[kind]}` : ""}`;
    const path = join(settings.folder, `${name}.fits`);
    const { frames } = match;
    const family = kind === "darkflat" ? "dark" : kind;
    const asked = settings.methods[family];
    const method =
      asked === "auto" ? recorder.decide(chooseMasterMethod(`master_${family}_method`, framesInMaster(frames))) : asked;
    const stage = within(recorder, Math.min(1, built.size / total), Math.min(1, (built.size + 1) / total));
    const key = keyOf(
      kind,
      frames.map((frame) => stampOf(frame.path)),
      method,
      settings.sigma,
      bayer,
      recipes.get(offset),
      ...(rowOrder ? [rowOrder] : []),
    );
    const report =
      reuse(key, path) ??
      (await buildMaster(
        {
          kind,
          frames,
          method,
          sigma: settings.sigma,
          path,
          bayer,
          rowOrder,
          offset: offset ? await openPixels(offset) : undefined,
        },
        executor,
        (done) => stage.progress(done, `Combining the master ${kind}`),
      ));
    for (const { reason } of report.leftOut) recorder.warn(reason);
    if (report.used === 0) {
      recorder.warn(
        `None of the ${framesInMaster(frames)} ${kind} frames could be used, so there is no master ${kind}.`,
      );
      return undefined;
    }
    recipes.set(path, key);
    made.set(key, { file: `${name}.fits`, bytes: stampOf(path), report });
    writeWorkCache(settings.folder, made);
    for (const scale of report.fullScales) fullScales.add(scale);
    const evidence = { ...match.evidence, frames: report.used, level: rounded(report.level) };
    recorder.decide({ parameter: name, value: `${name}.fits`, reason: match.reason, evidence });
    recorder.measure({ [`${name}_frames`]: report.used });
    return path;
  }

  async function get(
    kind: MasterKind,
    match: Match | null,
    fit: MasterFit,
    offset?: string,
  ): Promise<string | undefined> {
    if (!match) return undefined;
    const key = `${idOf(match)} ${fit.rowOrder} ${kind === "flat" ? `${fit.bayer} ${offset}` : ""}`;
    if (!built.has(key)) built.set(key, await build(kind, match, fit, offset));
    return built.get(key);
  }
  return { get, fullScales, scale, recipeOf: (path) => recipes.get(path) };
}
