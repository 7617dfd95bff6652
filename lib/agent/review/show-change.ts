// Runs the finishing steps that an edit has outdated, and lays the picture beside the one before.
import { existsSync } from "node:fs";
import { copyFile, mkdir } from "node:fs/promises";
import { extname } from "node:path";
import { NoxaraError } from "../../errors";
import { roleOf } from "../../modules/info";
import { findModule, MODULES } from "../../modules/registry";
import { TRIALS } from "../../workflow/execution/spares";
import type { Step, Workflow } from "../../workflow/schema";
import { resolveInProject } from "../../workflow/step-paths";
import type { PictureFiles } from "../../workflow/trials/trial";
import type { ToolOutput } from "../tool";
import { cardPicture, loadIdleWorkflow, type Site } from "./look";
import { runToEnd } from "./review";

const KEY_LETTERS = 16;

function dueSteps({ steps }: Workflow): Step[] {
  return steps.filter(({ disabled, status }) => !disabled && status !== "completed");
}

/** Whether every step that must run works on an image, and none on frames. */
export function needsOnlyFinishing(workflow: Workflow): boolean {
  return dueSteps(workflow).every(({ module }) => findModule(module)?.inputs[0]?.holds === "image");
}

/**
 * Copies a step's preview, and its file if a browser can show that at full size. The copies are named for the step's
 * key, so one edit's "after" is the next one's "before".
 */
async function keepPicture(dir: string, step: Step | undefined): Promise<PictureFiles | undefined> {
  if (!step?.key || !step.preview) return undefined;
  const full = step.outputs.find(({ path }) => /\.(jpe?g|png)$/i.test(path))?.path ?? step.preview;
  const name = `${TRIALS}/${step.key.slice(0, KEY_LETTERS)}`;
  const kept = { whole: `${name}.jpg`, detail: `${name}-full${extname(full)}` };
  const copies = [
    [step.preview, kept.whole],
    [full, kept.detail],
  ].map((paths) => paths.map((path) => resolveInProject(dir, path)));
  if (!copies.every(([from]) => existsSync(from))) return undefined;
  await mkdir(resolveInProject(dir, TRIALS), { recursive: true });
  for (const [from, to] of copies) await copyFile(from, to);
  return kept;
}

export async function showChange(site: Site): Promise<ToolOutput> {
  const workflow = await loadIdleWorkflow(site);
  if (!needsOnlyFinishing(workflow))
    throw new NoxaraError("conflict", "The frames must be stacked first. Run the workflow.");
  const due = dueSteps(workflow);
  const shown = due.find((step) => roleOf(step, MODULES) === "export") ?? due.at(-1);
  if (!shown) return { summary: "The picture is up to date", data: { warnings: [] } };
  const before = await keepPicture(site.dir, shown);
  const { steps } = await runToEnd(site);
  const after = await keepPicture(
    site.dir,
    steps.find(({ id }) => id === shown.id),
  );
  const known = workflow.steps.flatMap(({ warnings = [] }) => warnings);
  const warnings = [...new Set(steps.flatMap((step) => step.warnings ?? []))].filter(
    (warning) => !known.includes(warning),
  );
  const pictures = Object.entries({ Before: before, After: after }).flatMap(([label, files]) =>
    files ? cardPicture(site, label, files) : [],
  );
  return {
    summary: "Made the new picture",
    data: { warnings },
    card: { pictures, columns: [], rows: [] },
  };
}
