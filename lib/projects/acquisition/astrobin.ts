// The CSV that AstroBin's acquisition form imports: https://welcome.astrobin.com/importing-acquisitions-from-csv
// Every cell is a number or a date, so no header's text reaches it and nothing is quoted.
import type { Session } from "./sessions";

type Cell = number | string | null | undefined;

const MOST_BINNING = 4;

function withDecimals(value: number | null, most: number): Cell {
  return value === null ? null : Number(value.toFixed(most));
}

function longExposureRow(session: Session, filterId: number | undefined): Record<string, Cell> {
  const { date, frames, iso, binning, darks, flats, darkflats, bias } = session;
  return {
    date,
    filter: filterId,
    number: frames,
    duration: withDecimals(session.exposure_seconds, 4),
    iso: withDecimals(iso, 0),
    binning: binning !== null && binning <= MOST_BINNING ? binning : null,
    gain: withDecimals(session.gain, 2),
    sensorCooling: session.sensor_c,
    fNumber: withDecimals(session.f_number, 2),
    darks,
    flats,
    flatDarks: darkflats,
    bias,
  };
}

function videoRow({
  date,
  frames,
  exposure_seconds: seconds,
  focal_length_mm,
  iso,
  gain,
}: Session): Record<string, Cell> {
  return {
    date,
    frames,
    exposurePerFrame: withDecimals(seconds && 1000 * seconds, 2),
    focalLength: focal_length_mm,
    iso: withDecimals(iso, 0),
    gain: withDecimals(gain, 2),
  };
}

/** The sessions are all lucky or all not. `filterIds` are AstroBin's numbers by filter. An empty column is left out. */
export function sessionsToAstroBin(sessions: Session[], filterIds: Map<string, number>): string {
  const rows = sessions.map((session) =>
    session.lucky ? videoRow(session) : longExposureRow(session, filterIds.get(session.filter ?? "")),
  );
  const isMandatory = (column: string): boolean => column === "duration";
  const columns = Object.keys(rows[0]).filter(
    (column) => isMandatory(column) || rows.some((row) => (row[column] ?? null) !== null),
  );
  return [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ""))]
    .map((cells) => `${cells.join(",")}\n`)
    .join("");
}
