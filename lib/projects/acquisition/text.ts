// The acquisition details as a caption, to paste under a picture.
import { groupBy } from "../../frames/grouping";
import { rounded, sum } from "../../imaging/statistics";
import type { Session } from "./sessions";

const FILTER_ORDER = ["L", "R", "G", "V", "B", "Ha", "OIII", "SII"];
const MOST_DATES_LISTED = 6;

export function duration(seconds: number): string {
  if (seconds < 1) return `${rounded(1000 * seconds)} ms`;
  if (seconds < 120) return `${rounded(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return [minutes >= 60 && `${Math.floor(minutes / 60)} h`, minutes % 60 && `${minutes % 60} min`]
    .filter(Boolean)
    .join(" ");
}

function secondsOf(sessions: Session[]): number {
  return sum(sessions.map(({ frames, exposure_seconds }) => frames * (exposure_seconds ?? 0)));
}

function distinct(sessions: Session[], describe: (session: Session) => (string | null | false)[]): string[] {
  return [...new Set(sessions.map((session) => describe(session).filter(Boolean).join(", ")))].filter(Boolean);
}

function exposureLine(alike: Session[]): string {
  const [{ filter, exposure_seconds: seconds, gain, iso, binning }] = alike;
  const frames = sum(alike.map((session) => session.frames));
  const each = seconds && (seconds < 1 ? duration(seconds) : `${rounded(seconds, 4)} s`);
  const temperatures = alike.flatMap(({ sensor_c }) => sensor_c ?? []);
  const range = [...new Set([Math.min(...temperatures), Math.max(...temperatures)])];
  const parts = [
    each ? `${frames} × ${each} (${duration(secondsOf(alike))})` : `${frames} of unknown exposure`,
    gain !== null && `gain ${gain}`,
    iso !== null && `ISO ${iso}`,
    (binning ?? 1) > 1 && `bin ${binning}`,
    temperatures.length > 0 && `${range.join(" to ")} °C`,
  ];
  return `${filter ?? (alike[0].lucky ? "Frames" : "Lights")}: ${parts.filter(Boolean).join(", ")}`;
}

/** In the order in which filters are usually listed, and any others after them. */
function byFilter([a]: Session[], [b]: Session[]): number {
  const [first, second] = [a, b].map(({ filter }) => FILTER_ORDER.indexOf(filter ?? "") + 1 || FILTER_ORDER.length + 1);
  return first - second;
}

function calibrationOf(sessions: Session[]): string {
  const names = { darks: "darks", flats: "flats", darkflats: "flat darks", bias: "bias" } as const;
  const counts = Object.entries(names).flatMap(([kind, name]) => {
    const found = sessions.flatMap((session) => session[kind as keyof typeof names] || []);
    const range = [...new Set([Math.min(...found), Math.max(...found)])].join(" to ");
    return found.length === 0 ? [] : `${range} ${range === "1" && kind !== "bias" ? name.slice(0, -1) : name}`;
  });
  return counts.join(", ");
}

function describeTarget(sessions: Session[]): string {
  const dates = distinct(sessions, ({ date }) => [date]);
  const optics = distinct(sessions, ({ telescope, focal_length_mm: length, f_number: ratio }) => [
    telescope,
    length !== null && `${length} mm`,
    ratio !== null && `f/${ratio}`,
  ]);
  const labelled = {
    [dates.length > 1 ? "Dates" : "Date"]:
      dates.length > MOST_DATES_LISTED
        ? `${dates.length} nights from ${dates[0]} to ${dates.at(-1)}`
        : dates.join(", "),
    Integration: secondsOf(sessions) > 0 && duration(secondsOf(sessions)),
  };
  const equipment = {
    Optics: optics.join("; "),
    Camera: distinct(sessions, ({ camera }) => [camera]).join("; "),
    Calibration: calibrationOf(sessions),
  };
  const linesOf = (values: object): string[] =>
    Object.entries(values).flatMap(([label, value]) => (value ? `${label}: ${value}` : []));
  const alike = groupBy(sessions, (each) => [each.filter, each.exposure_seconds, each.gain, each.iso, each.binning]);
  const lines = [
    sessions[0].target,
    ...linesOf(labelled),
    ...alike.sort(byFilter).map(exposureLine),
    ...linesOf(equipment),
  ];
  // A header's text must not start a line of its own, or reach a terminal as a command.
  return lines.flatMap((line) => line?.replace(/\p{Cc}/gu, " ") ?? []).join("\n");
}

export function sessionsToText(sessions: Session[]): string {
  const targets = groupBy(sessions, ({ target }) => target).map(describeTarget);
  return `${[...targets, "Processed with Noxara"].join(targets.length > 1 ? "\n\n" : "\n")}\n`;
}
