// The web server's side of a survey: it picks the lights, starts the process and keeps the answer.
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import type { LazyFrame } from "../../frames/frame-set";
import { keyOf, readWorkCache, stampOf, writeWorkCache } from "../../frames/work-cache";
import { MODULES } from "../../modules/registry";
import { launch } from "../../workflow/execution/launch";
import { bindPorts, moduleOf } from "../../workflow/graph";
import { PROCESSED, resolveInProject } from "../../workflow/step-paths";
import { type Light, sessionsOf } from "../night/session";
import { trailedLights } from "../night/trailing";
import { dimmedLights } from "../night/transparency";
import type { StackRecord } from "../records";
import type { Survey, SurveyReply, SurveyRequest } from "./schema";

/** Raised whenever a survey would give other results for the same frames. */
const SURVEY_VERSION = 1;
const TYPICAL_LIGHTS = 10;
const TRAILED_LIGHTS = 5;
const DARK_PORTS = ["bias", "darkflats", "darks"];

/** Surveys under way, so that the page and the chat share one. */
const pending = new Map<string, Promise<SurveyReply>>();

function spreadOver<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, at) => items[Math.round((at * (items.length - 1)) / (count - 1))]);
}

/** Dust and tilt may change between nights, so the session with the most exposure stands for the stack. */
export function mainSession(lights: Light[]): Light[] {
  const weightOf = (session: Light[]): number => session.length * (session[0].exposureSeconds || 1);
  return sessionsOf(lights).reduce((best, session) => (weightOf(session) > weightOf(best) ? session : best));
}

function requestFor(dir: string, { lights, frames, calibration, stackFile }: StackRecord): SurveyRequest {
  const session = mainSession(lights);
  const trailed = sessionsOf(lights).flatMap(trailedLights);
  const spoilt = new Set([...trailed, ...dimmedLights(session)]);
  const good = session.filter((light) => light.weight !== 0 && !spoilt.has(light));
  const framesOf = (some: Light[]): LazyFrame[] => some.flatMap(({ path }) => frames.get(path) ?? []);
  const bindings = calibration ? bindPorts(moduleOf(calibration, MODULES)?.inputs ?? [], calibration.inputs) : [];
  return {
    typical: framesOf(spreadOver(good.length > 0 ? good : session, TYPICAL_LIGHTS)),
    trailed: framesOf(spreadOver(trailed, TRAILED_LIGHTS)),
    darkFolders: DARK_PORTS.flatMap((name) => bindings.find(({ port }) => port.name === name)?.connection ?? []).map(
      ({ path }) => resolveInProject(dir, path),
    ),
    stackFile,
  };
}

async function runSurvey(request: SurveyRequest): Promise<SurveyReply> {
  const child = launch("survey");
  let reply: SurveyReply = { failure: "The engine ended while it looked at them. The server's log has the cause." };
  child.on("message", (message: SurveyReply) => {
    reply = message;
  });
  // A failure to send shows as a missing reply.
  child.send(request, () => {});
  await once(child, "close");
  return reply;
}

function keep(folder: string, key: string, survey: Survey): void {
  try {
    mkdirSync(folder, { recursive: true });
    writeWorkCache(folder, new Map([[key, survey]]));
  } catch {
    // A project on a full or read-only disk is surveyed again the next time.
  }
}

export async function surveyStack(dir: string, record: StackRecord): Promise<SurveyReply> {
  const request = requestFor(dir, record);
  const key = keyOf(SURVEY_VERSION, request, request.stackFile && stampOf(request.stackFile), record.calibration?.key);
  const folder = resolveInProject(dir, `${PROCESSED}/.diagnosis/${record.step.id}`, PROCESSED);
  const survey = readWorkCache<Survey>(folder).get(key);
  if (survey) return { survey };
  const asked = pending.get(key) ?? runSurvey(request).finally(() => pending.delete(key));
  pending.set(key, asked);
  const reply = await asked;
  if ("survey" in reply) keep(folder, key, reply.survey);
  return reply;
}
