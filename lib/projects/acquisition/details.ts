import { NoxaraError } from "../../errors";
import { foldName } from "../../frames/header-fields";
import { projectDir } from "../store";
import { sessionsToAstroBin } from "./astrobin";
import { readSessions, type Session } from "./sessions";
import { sessionsToText } from "./text";

export type AcquisitionRequest = {
  /** Of a project with several. */
  target?: string;
  /** AstroBin's number for each filter, as in "Ha=4663". */
  filterIds?: string[];
};

export type Acquisition = {
  /** All of the project's, whichever was asked for. */
  targets: string[];
  sessions: Session[];
  text: string;
  astrobin_csv: string;
  /** What the CSV lacks, and how to give it. */
  notes: string[];
};

function namesIn(sessions: Session[], field: "target" | "filter"): string[] {
  return [...new Set(sessions.flatMap((session) => session[field] ?? []))];
}

function requireName(field: string, asked: string, names: string[]): string {
  const found = names.find((name) => name === asked) ?? names.find((name) => foldName(name) === foldName(asked));
  if (found !== undefined) return found;
  const expected = names.length > 0 ? `one of ${names.join(", ")}` : "none, since the lights name none";
  throw new NoxaraError("invalid", `${field}: expected ${expected}, but got ${JSON.stringify(asked)}.`);
}

function parseFilterId(pair: string, filters: string[]): [filter: string, id: number] {
  const [, name, id] = /^(.+)=\s*([1-9]\d{0,8})$/.exec(pair) ?? [];
  if (id) return [requireName("filter_id", name.trim(), filters), Number(id)];
  const expected = "a filter's name, = and its number on AstroBin, as in Ha=4663";
  throw new NoxaraError("invalid", `filter_id: expected ${expected}, but got ${JSON.stringify(pair)}.`);
}

export async function gatherAcquisition(
  id: string,
  { target, filterIds = [] }: AcquisitionRequest,
): Promise<Acquisition> {
  const all = await readSessions(projectDir(id));
  if (all.length === 0)
    throw new NoxaraError(
      "conflict",
      "The workflow uses none of the project's lights. Take some back, or connect them.",
    );
  const targets = namesIn(all, "target");
  const chosen = target === undefined ? undefined : requireName("target", target, targets);
  const sessions = all.filter((session) => chosen === undefined || session.target === chosen);
  const ids = new Map(filterIds.map((pair) => parseFilterId(pair, namesIn(all, "filter"))));
  // AstroBin takes one picture's sessions at a time, and videos in another form than long exposures.
  const [first] = sessions;
  const listed = sessions.filter((session) => session.target === first.target && session.lucky === first.lucky);
  const unnumbered = first.lucky ? [] : namesIn(listed, "filter").filter((filter) => !ids.has(filter));
  const notes = [
    listed.length < sessions.length &&
      `The CSV is for ${first.target}'s ${first.lucky ? "videos" : "long exposures"} alone.${namesIn(sessions, "target").length > 1 ? " Name a target for another." : ""}`,
    unnumbered.length > 0 &&
      `AstroBin knows a filter only by the number in the address of its page, so the CSV names no filter for ${unnumbered.join(", ")} until that is given.`,
    !first.lucky &&
      listed.some(({ exposure_seconds }) => exposure_seconds === null) &&
      "Some lights state no exposure. AstroBin needs one, so fill in their duration.",
  ].filter((note) => note !== false);
  return { targets, sessions, text: sessionsToText(sessions), astrobin_csv: sessionsToAstroBin(listed, ids), notes };
}
