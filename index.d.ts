// Noxara from a program. Each function gives what its command prints with --json. Paths in results are absolute.
// Wrong arguments and unreadable files reject with an Error whose name is "NoxaraError" and which has a `code`.

export type Measurements = Record<string, string | number | boolean | null | number[]>;

/** A choice that Noxara made, with the measurements that it rests on. */
export type Decision = { parameter: string; value: Measurements[string]; reason: string; evidence: Measurements };

export type LeftOut = { path: string; reason: string };

export type Frame = {
  path: string;
  type: "LIGHT" | "DARK" | "FLAT" | "BIAS" | "DARKFLAT";
  width: number;
  height: number;
  /** Seconds. */
  exposure: number | null;
  /** °C. */
  temperature: number | null;
  filter: string | null;
  bayer: "RGGB" | "BGGR" | "GRBG" | "GBRG" | null;
};

export type Analysis = { folder: string; files: Frame[]; skipped: LeftOut[]; warnings: string[] };

/** A run that fails or is cancelled does not reject: `status` and `error` say so. */
export type RunReport = {
  project_id: string;
  project_dir: string;
  status: "draft" | "ready" | "running" | "completed" | "failed" | "cancelled";
  /** Linear FITS files. */
  stacks: { path: string; filter: string | null; frames_used: number; frames_rejected: LeftOut[] }[];
  /** The main JPEG. */
  final: string | null;
  /** Every exported file. */
  exports: string[];
  error?: { code: string; message: string };
};

export type Applied = {
  output: string;
  /** For a module with several outputs: each by its name. */
  outputs?: Record<string, string>;
  decisions: Decision[];
  metrics: Measurements;
  warnings: string[];
};

export type Control = {
  /** Aborting it cancels the work. */
  signal?: AbortSignal;
  /** `fraction` runs from 0 to 1 within each step. */
  onProgress?(progress: { step: string; fraction: number; message?: string }): void;
};

/** Sorts a folder's frames by type. */
export function analyze(folder: string): Promise<Analysis>;
export { analyze as analyse };

/** Makes a project from a folder, plans it and runs it. `until` stops after that module, such as "stack". */
export function process(
  folder: string,
  options?: Control & { name?: string; template?: string; target?: string; until?: string },
): Promise<RunReport>;

/** Runs or resumes a project. `from` runs the step with that id again, and those that depend on it. */
export function run(projectId: string, options?: Control & { from?: string; until?: string }): Promise<RunReport>;

/** Takes one image through one step, with no project. `inputs` names files for other ports, such as `mask`. */
export function apply(
  module: string,
  input: string,
  output: string,
  options?: Control & { parameters?: Record<string, unknown>; inputs?: Record<string, string | string[]> },
): Promise<Applied>;
