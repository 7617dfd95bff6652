// Tells what went wrong in a project's nights, from what its runs recorded and a survey of a few lights.
import { projectDir } from "../projects/store";
import { readFrameTable } from "../workflow/frame-table";
import type { Workflow } from "../workflow/schema";
import { loadWorkflow } from "../workflow/store";
import { checkDarks, checkDust, checkFlats } from "./equipment/calibration";
import { checkExposure, checkSaturation } from "./equipment/exposure";
import { checkField, checkSampling } from "./equipment/optics";
import type { Setup } from "./equipment/setup";
import { judgeNights, nightLabel } from "./night/judge";
import { nightsOf } from "./night/session";
import { outlookOf, type Prospect } from "./outlook";
import { plotLights } from "./plots";
import { readStacks, type StackRecord, stackSteps } from "./records";
import { type Diagnosis, KINDS, type PlottedStack } from "./schema";
import { surveyStack } from "./survey/ask";
import { joinLabels, type Part, sumUp, unknown } from "./verdict";

type Examined = { parts: Part[]; prospect: Prospect; plotted: PlottedStack; failure?: string };

function judgeEquipment(setup: Setup): Part["verdicts"] {
  return {
    ...checkField(setup),
    dust: checkDust(setup),
    ...checkFlats(setup),
    darks: checkDarks(setup),
    saturation: checkSaturation(setup),
    short_exposure: checkExposure(setup),
    sampling: checkSampling(setup),
  };
}

function filterOf({ frames }: StackRecord): string | null {
  const [filter, ...others] = new Set([...frames.values()].map((frame) => frame.filter));
  return others.length === 0 ? filter : null;
}

async function examine(dir: string, record: StackRecord, label: string): Promise<Examined> {
  const { step, frames } = record;
  const replies = await surveyStack(dir, record);
  const surveyed = replies.filter((reply) => "survey" in reply);
  const shapes = new Map(surveyed.flatMap(({ survey }) => Object.entries(survey.shapes)));
  const lights = record.lights.map((light) => ({ ...light, shape: shapes.get(frames.get(light.path)?.source ?? "") }));
  const { patternShare: measured = null, subjectSnr = null, starMap = null } = surveyed[0]?.survey ?? {};
  const patternShare = measured ?? Number.NaN;
  const warnings = record.calibration?.warnings ?? [];
  const equipment = surveyed.flatMap(({ survey, session }): Part[] => {
    const frame = frames.get(session[session.length >> 1].path);
    const verdicts = frame && judgeEquipment({ survey, lights: session, frame, warnings });
    return verdicts ? [{ label: nightLabel(session[0], nightsOf(lights)), lights: session.length, verdicts }] : [];
  });
  return {
    parts: [...judgeNights(lights, patternShare), ...equipment].map((part) => ({
      ...part,
      label: joinLabels(label, part.label),
    })),
    prospect: { stepId: step.id, filter: filterOf(record), lights, patternShare, subjectSnr },
    plotted: { step_id: step.id, name: step.name, lights: plotLights(lights, patternShare), star_map: starMap },
    failure: replies.find((reply) => "failure" in reply)?.failure,
  };
}

function whyUnmeasured(workflow: Workflow): string {
  if (stackSteps(workflow).length === 0)
    return "A diagnosis goes by the stars in a night's lights, and this workflow stacks none.";
  if (workflow.status === "running")
    return "The run has not measured the lights yet. The diagnosis follows once it has aligned them.";
  const failed = workflow.steps.find(({ status }) => status === "failed");
  return failed
    ? `The lights have not been measured, because ${failed.name} failed. ${failed.error ?? ""}`.trim()
    : "The lights have not been measured yet. Run the workflow, at least until it has aligned them.";
}

/** What a diagnosis of the measured lights leaves out. */
async function findGaps(dir: string, workflow: Workflow, examined: Examined[]): Promise<string | null> {
  const covered = new Set(examined.flatMap(({ plotted }) => plotted.lights.map(({ path }) => path)));
  const waiting = (await readFrameTable(dir, workflow)).filter(({ path, left_out }) => !covered.has(path) && !left_out);
  const failure = examined.find((each) => each.failure)?.failure;
  const gaps = [
    waiting.length > 0 &&
      `${waiting.length === 1 ? "One light has" : `${waiting.length} lights have`} not been measured yet, and will count once a run has got that far.`,
    failure && `The lights' pixels could not be looked at. ${failure}`,
  ];
  return gaps.filter(Boolean).join(" ") || null;
}

/** Until a run has measured the lights, every check is unknown and `note` says what to do. */
export async function diagnoseProject(projectId: string): Promise<Diagnosis> {
  const dir = projectDir(projectId);
  const workflow = await loadWorkflow(dir);
  const records = await readStacks(dir, workflow);
  const filters = records.map(filterOf);
  const isNamed = filters.every(Boolean) && new Set(filters).size === filters.length;
  const examined: Examined[] = [];
  for (const [at, record] of records.entries()) {
    examined.push(
      await examine(dir, record, records.length === 1 ? "" : isNamed ? String(filters[at]) : record.step.name),
    );
  }
  const parts = examined.flatMap((each) => each.parts);
  const unjudged = unknown(
    records.length === 0 ? "The lights have not been measured." : "The lights' pixels could not be looked at.",
  );
  const results = KINDS.map((kind) =>
    sumUp(
      kind,
      parts.some(({ verdicts }) => verdicts[kind]) ? parts : [{ label: "", lights: 0, verdicts: { [kind]: unjudged } }],
    ),
  );
  return {
    findings: results.toSorted((a, b) => b.loss - a.loss).flatMap(({ finding }) => finding ?? []),
    checks: results.map(({ check }) => check),
    outlook: outlookOf(examined.map(({ prospect }) => prospect)),
    stacks: examined.map(({ plotted }) => plotted),
    note: records.length === 0 ? whyUnmeasured(workflow) : await findGaps(dir, workflow, examined),
  };
}
