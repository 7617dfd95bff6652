import type { Task } from "../../compute/task";
import type { Link } from "../../imaging/mosaic/adjust";
import { arrangePanels, type Layout } from "../../imaging/mosaic/arrange";
import { wholeOf } from "../../imaging/rect";
import { createMatcher, type StarField } from "../../imaging/star-matching";
import { affineOver } from "../../imaging/transform";
import { offsetBetween } from "./framing";

/** A frame joins a panel whose first frame it lies this close to, as a share of each side. */
const PANEL_OFFSET = 0.25;
/** A frame is tried against this many panels, the latest first. Two panels of one pointing only cost time. */
const PANELS_TRIED = 25;

/** Sorts frames into panels by their brightest stars. Gives the indices of each panel's frames. */
export const groupTask: Task<StarField[], number[][]> = {
  name: "group-panels",
  run(fields) {
    const panels: { first: StarField; match: ReturnType<typeof createMatcher>; members: number[] }[] = [];
    let latest: typeof panels = [];
    for (const [index, field] of fields.entries()) {
      let panel = latest.find(({ first, match }) => {
        const fit = match(field);
        return fit && offsetBetween(first, field, affineOver(fit.transform, wholeOf(first))) <= PANEL_OFFSET;
      });
      if (!panel) {
        panel = { first: field, match: createMatcher(field, "similarity"), members: [] };
        panels.push(panel);
      }
      panel.members.push(index);
      latest = [panel, ...latest.filter((other) => other !== panel)].slice(0, PANELS_TRIED);
    }
    return panels.map(({ members }) => members);
  },
};

export const arrangeTask: Task<{ fields: StarField[]; frameCounts: number[]; byWcs: Link[] }, Layout> = {
  name: "arrange-panels",
  run: ({ fields, frameCounts, byWcs }) => arrangePanels(fields, frameCounts, byWcs),
};
