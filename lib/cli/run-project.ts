import { basename } from "node:path";
import { type RunReport, reportRun } from "../projects/run-report";
import type { Project } from "../projects/schema";
import { projectDir } from "../projects/store";
import { megabytes } from "../workflow/estimate";
import type { RunScope } from "../workflow/run-plan";
import { type RunEvent, runWorkflow } from "../workflow/runner";
import type { Engine } from "./engine";
import { EXIT, print, printable, printJson, tell } from "./output";

/** A terminal's progress line is redrawn in place. A log gets a new line, so far less often. */
const PROGRESS_EVERY_MS = process.stderr.isTTY ? 100 : 5000;
const CLEAR_LINE = process.stderr.isTTY ? "\r\x1b[K" : "";

function createNarrator(): (event: RunEvent) => void {
  let shownAt = Date.now();
  return (event) => {
    if (event.type === "started") {
      const { estimate, resumesAt } = event;
      if (resumesAt) tell(`The last run was interrupted. Resuming at ${resumesAt.name}.`);
      if (!estimate?.disk_bytes) return;
      return tell(
        `Needs about ${megabytes(estimate.disk_bytes)} of disk and ${megabytes(estimate.memory_bytes)} of memory.`,
      );
    }
    const { name, status, execution_time_ms = 0, warnings = [] } = event.step;
    if (event.type === "progress") {
      if (Date.now() - shownAt < PROGRESS_EVERY_MS) return;
      shownAt = Date.now();
      const line = printable(`${name}: ${Math.round(100 * event.fraction)}% ${event.message ?? ""}`.trimEnd());
      process.stderr.write(CLEAR_LINE ? CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`);
      return;
    }
    process.stderr.write(CLEAR_LINE);
    if (status !== "completed") return;
    tell(`${name}: ${event.type === "unchanged" ? "unchanged" : `done in ${(execution_time_ms / 1000).toFixed(1)} s`}`);
    if (event.type === "finished") for (const warning of warnings) tell(`warning: ${warning}`);
  };
}

function printReport({ project_dir, stacks, final }: RunReport): void {
  print(`Project: ${project_dir}`);
  for (const { path, filter, frames_used, frames_rejected } of stacks) {
    print(
      `Stack:   ${path} (${[`${frames_used} ${frames_used === 1 ? "frame" : "frames"}`, filter].filter(Boolean).join(", ")})`,
    );
    for (const { path, reason } of frames_rejected) {
      print(`  left out: ${reason.includes(basename(path)) ? "" : `${basename(path)}: `}${reason}`);
    }
  }
  if (final) print(`Picture: ${final}`);
}

/** Runs the workflow in this process, reports on it and returns the exit code. */
export async function runProject(
  project: Project,
  engine: Engine,
  { json, ...scope }: RunScope & { json?: boolean },
): Promise<number> {
  const dir = projectDir(project.id);
  const report = reportRun(project, dir, await runWorkflow(dir, { ...scope, ...engine, onEvent: createNarrator() }));
  if (json) printJson(report);
  else printReport(report);
  if (report.error) tell(`error: ${report.error.message}\nTo resume: noxara run ${project.id}`);
  return report.error ? EXIT.failure : EXIT.success;
}
