import { join } from "node:path";
import type { Executor } from "../compute/task";
import { openPixels } from "../formats/reader";
import type { BayerPattern } from "../imaging/bayer";
import { rounded } from "../imaging/statistics";
import { type Recorder, within } from "../recorder";
import type { CalibrationPlan, Match } from "./calibration-match";
import { buildMaster, chooseMasterMethod, type MasterKind, type MasterMethod } from "./masters";

export type MasterSettings = {
  folder: string;
  methods: Record<"dark" | "flat" | "bias", MasterMethod | "auto">;
  sigma: number;
};

export type MasterLibrary = {
  /** The path of the master for a match, built on first use. Undefined if there is none, or no frame was usable. */
  get(kind: MasterKind, match: Match | null, bayer: BayerPattern | null, offset?: string): Promise<string | undefined>;
  /** The stored value that became 1, for every frame that went into a master. */
  fullScales: Set<number>;
};

function keyOf(match: Match): string {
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
  const total = new Set(matches.flatMap((match) => (match ? keyOf(match) : []))).size;
  const built = new Map<string, string | undefined>();
  const counts = { dark: 0, flat: 0, bias: 0, darkflat: 0 };
  const fullScales = new Set<number>();

  async function build(
    kind: MasterKind,
    match: Match,
    bayer: BayerPattern | null,
    offset?: string,
  ): Promise<string | undefined> {
    const name = `master_${kind}${++counts[kind] > 1 ? `_${counts[kind]}` : ""}`;
    const path = join(settings.folder, `${name}.fits`);
    const { frames } = match;
    const family = kind === "darkflat" ? "dark" : kind;
    const asked = settings.methods[family];
    const method =
      asked === "auto" ? recorder.decide(chooseMasterMethod(`master_${family}_method`, frames.length)) : asked;
    const stage = within(recorder, Math.min(1, built.size / total), Math.min(1, (built.size + 1) / total));
    const report = await buildMaster(
      {
        kind,
        frames,
        method,
        sigma: settings.sigma,
        path,
        bayer,
        offset: offset ? await openPixels(offset) : undefined,
      },
      executor,
      (done) => stage.progress(done, `Combining the master ${kind}`),
    );
    for (const { reason } of report.leftOut) recorder.warn(reason);
    if (report.used === 0) {
      recorder.warn(`None of the ${frames.length} ${kind} frames could be used, so there is no master ${kind}.`);
      return undefined;
    }
    for (const scale of report.fullScales) fullScales.add(scale);
    const evidence = { ...match.evidence, frames: report.used, level: rounded(report.level) };
    recorder.decide({ parameter: name, value: `${name}.fits`, reason: match.reason, evidence });
    recorder.measure({ [`${name}_frames`]: report.used });
    return path;
  }

  async function get(
    kind: MasterKind,
    match: Match | null,
    bayer: BayerPattern | null,
    offset?: string,
  ): Promise<string | undefined> {
    if (!match) return undefined;
    const key = kind === "flat" ? `${keyOf(match)} ${bayer} ${offset}` : keyOf(match);
    if (!built.has(key)) built.set(key, await build(kind, match, bayer, offset));
    return built.get(key);
  }
  return { get, fullScales };
}
