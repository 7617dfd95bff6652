// The faults that show over time. Nothing here reads a file, so it can be asked again as each light arrives.
import { median, rounded } from "../../imaging/statistics";
import type { Part } from "../verdict";
import { checkDither } from "./dither";
import { type Light, nightsOf, sessionsOf } from "./session";
import { checkSharpness } from "./sharpness";
import { checkMoon } from "./sky";
import { checkTrailing } from "./trailing";
import { checkTransparency, dimmedLights } from "./transparency";

/** The verdicts on each session among one stack's lights. `checkDither` explains `patternShare`. */
export function judgeNights(lights: Light[], patternShare: number = Number.NaN): Part[] {
  const nights = nightsOf(lights);
  return nights.flatMap((night) =>
    sessionsOf(night).map((session, _, sessions) => {
      const dimmed = dimmedLights(session);
      const { timeMs } = night[0];
      const seconds = median(session.map(({ exposureSeconds }) => exposureSeconds));
      const label = [
        nights.length > 1 && (timeMs ? new Date(timeMs).toISOString().slice(0, 10) : "undated"),
        sessions.length > 1 && (seconds ? `${rounded(seconds)} s` : "untimed"),
      ];
      return {
        label: label.filter(Boolean).join(" "),
        lights: session.length,
        verdicts: {
          ...checkTransparency(session),
          moonrise: checkMoon(session, dimmed),
          ...checkSharpness(session, dimmed),
          trailing: checkTrailing(session),
          ...checkDither(session, patternShare),
        },
      };
    }),
  );
}
