// The web server's side of a survey: it picks the lights, starts the process and keeps the answer.
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import type { LazyFrame } from "../../frames/frame-set";
import { keyOf, readWorkCache, stampOf, writeWorkCache } from "../../frames/work-cache";
import { MODULES } from "../../modules/registry";
import { launch } from "../../workflow/execution/launch";
import { bindPorts, moduleOf } from "../../workflow/graph";
import { PROCESSED, resolveInProject } from "../../workflow/step-paths";
import { type Light, nightsOf, sessionsOf } from "../night/session";
import { trailedLights } from "../night/trailing";
import { dimmedLights } from "../night/transparency";
import type { StackRecord } from "../records";
import type { Survey, SurveyReply, SurveyRequest } from "./schema";

/** Raised whenever a survey would give other results for the same frames. */
const SURVEY_VERSION = 4;
const MOST_NIGHTS = 3;
const TYPICAL_LIGHTS = 10;
const TRAILED_LIGHTS = 5;
const DARK_PORTS = ["bias", "darkflats", "darks"];

/** Surveys under way, so that the page and the chat share one. */
const pending = new Map<string, Promise<SurveyReply>>();

function spreadOver<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, at) => items[Math.round((at * (items.length - 1)) / (count - 1))]);
}

/** Dust and tilt may change between nights, so each of the longest has a survey, of its longest session. */
function surveyedSessions(lights: Light[]): Light[][] {
  const lengthOf = (session: Light[]): number => session.length * (session[0].exposureSeconds || 1);
  const longestFirst = (sessions: Light[][]): Light[][] => sessions.toSorted((a, b) => lengthOf(b) - lengthOf(a));
  return longestFirst(nightsOf(lights).map((night) => longestFirst(sessionsOf(night))[0])).slice(0, MOST_NIGHTS);
}

function requestFor(dir: string, { frames, calibration }: StackRecord, session: Light[]): SurveyRequest {
  const trailed = trailedLights(session);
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

function keep(folder: string, surveys: Map<string, Survey>): void {
  try {
    mkdirSync(folder, { recursive: true });
    writeWorkCache(folder, surveys);
  } catch {
    // A project on a full or read-only disk is surveyed again the next time.
  }
}

function sharedSurvey(key: string, request: SurveyRequest): Promise<SurveyReply> {
  const asked = pending.get(key) ?? runSurvey(request).finally(() => pending.delete(key));
  pending.set(key, asked);
  return asked;
}

/** The longest session comes first, and only its survey looks at the stacked image. */
export async function surveyStack(dir: string, record: StackRecord): Promise<({ session: Light[] } & SurveyReply)[]> {
  const folder = resolveInProject(dir, `${PROCESSED}/.diagnosis/${record.step.id}`, PROCESSED);
  const [known, current] = [readWorkCache<Survey>(folder), new Map<string, Survey>()];
  const replies: ({ session: Light[] } & SurveyReply)[] = [];
  for (const session of surveyedSessions(record.lights)) {
    const stackFile = replies.length === 0 ? record.stackFile : undefined;
    const request = { ...requestFor(dir, record, session), stackFile };
    const key = keyOf(SURVEY_VERSION, request, stackFile && stampOf(stackFile), record.calibration?.key);
    const survey = known.get(key);
    const reply = survey ? { survey } : await sharedSurvey(key, request);
    if ("survey" in reply) current.set(key, reply.survey);
    replies.push({ session, ...reply });
  }
  if ([...current.keys()].some((key) => !known.has(key))) keep(folder, current);
  return replies;
}
