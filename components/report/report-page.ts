// A project's report as one HTML file, which loads nothing and runs nothing.

import {
  fileName,
  formatCount,
  formatDuration,
  formatMeasurement,
  formatName,
  formatValue,
} from "../../lib/client/format";
import { formatFiles } from "../../lib/client/format-files";
import { formatParameter, parameterValue } from "../../lib/client/step-parameters";
import type { Decision, Measurements } from "../../lib/decision";
import type { ParameterInfo } from "../../lib/modules/info";
import { roleOf } from "../../lib/modules/info";
import type { ProjectReport } from "../../lib/projects/report";
import type { FrameRow } from "../../lib/workflow/frame-table";
import type { Step } from "../../lib/workflow/schema";
import { reasonOf } from "../../lib/workflow/truth/reasons";
import { type Content, html, type Markup } from "./markup";
import { NIGHT_STYLE, REPORT_STYLE } from "./report-style";

const REPORT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

type Fact = { label: string; text: string | number | null };

function facts(list: Fact[]): Content {
  const known = list.filter(({ text }) => text);
  return (
    known.length > 0 &&
    html`<dl>${known.map(({ label, text }) => html`<div><dt>${label}</dt><dd>${text}</dd></div>`)}</dl>`
  );
}

function measured(measurements: Measurements = {}): Fact[] {
  return Object.entries(measurements).flatMap(([name, value]) =>
    value === null ? [] : formatMeasurement(name, value),
  );
}

function picture(step: Step, { pictures }: ProjectReport): Content {
  const jpeg = pictures.get(step.id);
  return jpeg && html`<img alt="After ${step.name}" src="data:image/jpeg;base64,${jpeg}">`;
}

function heading({ project: { name, object_name, date, equipment, file_summary: files } }: ProjectReport): Markup {
  const { telescope, focal_length_mm: focalLengthMm, camera, filters } = equipment;
  return html`<header><h1>${name}</h1>${facts([
    { label: "Object", text: object_name },
    { label: "Night", text: date },
    { label: "Telescope", text: telescope },
    { label: "Focal length", text: focalLengthMm && `${Math.round(focalLengthMm)} mm` },
    { label: "Camera", text: camera },
    { label: "Filters", text: filters.join(", ") },
    { label: "Captured", text: files.total_exposure_seconds && formatDuration(files.total_exposure_seconds) },
    { label: "Lights", text: files.videos ? formatFiles(files.lights, "light", files) : files.lights },
    { label: "Darks", text: files.darks },
    { label: "Flats", text: files.flats },
    { label: "Flat darks", text: files.darkflats },
    { label: "Bias", text: files.bias },
  ])}</header>`;
}

function decisionItem({ parameter, value, reason, evidence }: Decision, parameters: ParameterInfo[]): Markup {
  const declared = parameters.find(({ name }) => name === parameter);
  const [label, text] = declared
    ? [declared.label, formatParameter(declared, value)]
    : [formatName(parameter), formatValue(value)];
  const figures = measured(evidence).map((each) => `${each.label}: ${each.text}`);
  return html`<li><b>${label}: ${text}.</b> ${reason}<small>${figures.join(" · ")}</small></li>`;
}

function stateOf({ status, disabled, outdated, execution_time_ms: ms }: Step): string {
  if (disabled) return "Turned off";
  if (status === "completed") return ms === undefined ? "" : formatDuration(ms / 1000);
  if (status === "failed" || status === "running") return formatName(status);
  return outdated ? "Changed since it last ran" : "Not run yet";
}

/** The records of a step that has since been changed would tell of another picture, so they are left out. */
function stepArticle(step: Step, report: ProjectReport, shown: Content): Markup {
  const parameters = report.modules.find(({ name }) => name === step.module)?.parameters ?? [];
  const settings = parameters
    .map((parameter) => ({ parameter, value: parameterValue(step, parameter) }))
    .filter(({ value }) => value !== "auto" && String(value) !== "")
    .map(({ parameter, value }) => `${parameter.label}: ${formatParameter(parameter, value)}`);
  const { decisions = [], warnings = [], metrics }: Partial<Step> = step.status === "completed" ? step : {};
  return html`<article><div>
<h3>${step.order}. ${step.name} <small>${stateOf(step)}</small></h3>
<p class="muted">${reasonOf(step, report.modules)}</p>
${facts(measured(metrics))}
${decisions.length > 0 && html`<ul>${decisions.map((decision) => decisionItem(decision, parameters))}</ul>`}
${[...warnings, step.error].map((text) => text && html`<p class="warning">${text}</p>`)}
${settings.length > 0 && html`<p><small>Settings · ${settings.join(" · ")}</small></p>`}
</div>${shown}</article>`;
}

function frameRow({ name, fwhm_px, roundness, stars, background, weight, left_out }: FrameRow): Markup {
  const skyPercent = background === null ? null : 100 * background;
  const figures = [fwhm_px?.toFixed(2), roundness?.toFixed(2), stars, skyPercent?.toFixed(2), weight?.toFixed(2)];
  const fate = left_out ? html`<span class="warning">${left_out}</span>` : weight !== null && "Stacked";
  return html`<tr><td>${name}</td>${figures.map((figure) => html`<td>${figure ?? "–"}</td>`)}<td>${fate}</td></tr>\n`;
}

function frameTables({ frames, workflow }: ProjectReport): Content {
  const columns = ["Frame", "FWHM (px)", "Roundness", "Stars", "Sky (%)", "Weight", "Outcome"];
  return workflow.steps.map(({ id, name }) => {
    const rows = frames.filter(({ step_id }) => step_id === id);
    if (rows.length === 0) return undefined;
    const leftOut = rows.filter(({ left_out }) => left_out).length;
    return html`<div class="table">
<h3>${name} <small>${formatCount(rows.length, "light")}${leftOut > 0 && `, ${leftOut} left out`}</small></h3>
<table><thead><tr>${columns.map((column) => html`<th>${column}</th>`)}</tr></thead><tbody>${rows.map(frameRow)}</tbody></table>
</div>`;
  });
}

export function reportPage(report: ProjectReport, { night = false }: { night?: boolean } = {}): string {
  const { project, workflow, skipped, pictures } = report;
  const pictured = workflow.steps.filter(({ id }) => pictures.has(id));
  const exports = pictured.filter((step) => roleOf(step, report.modules) === "export");
  // Several files of one image are one picture.
  const exported = exports.filter(
    (step) => step === exports.find(({ inputs }) => inputs[0]?.path === step.inputs[0]?.path),
  );
  const results =
    exported.length > 0 ? exported : pictured.filter(({ outputs }) => outputs[0]?.type === "file").slice(-1);
  function caption({ name, status }: Step): Content {
    if (status !== "completed")
      return html`<figcaption class="warning">${name} from an earlier run. The workflow has changed since.</figcaption>`;
    return exported.length !== 1 && html`<figcaption>After ${name}</figcaption>`;
  }
  const skippedItems = skipped.map(({ path, reason }) => html`<li>${fileName(path)}<small>${reason}</small></li>`);
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${project.name} · Noxara report</title>${REPORT_STYLE}${night && NIGHT_STYLE}</head>
<body>${heading(report)}<main>
${results.map((step) => html`<figure>${picture(step, report)}${caption(step)}</figure>`)}
<h2>Steps</h2>
${workflow.template && html`<p class="muted">Planned from the template ${workflow.template}. ${workflow.template_reason}</p>`}
${workflow.steps.map((step) => stepArticle(step, report, !results.includes(step) && picture(step, report)))}
${report.frames.length > 0 && html`<h2>Frames</h2>${frameTables(report)}`}
${skipped.length > 0 && html`<h2>Files that were not imported</h2><ul>${skippedItems}</ul>`}
</main><footer>Made with Noxara. The pictures are reduced, and those of linear data have a screen stretch.</footer></body></html>
`.markup;
}
