// The files that a workflow exports.

import { roleOf } from "../../../modules/info";
import type { Step } from "../../../workflow/schema";
import type { Situation } from "../../context";
import { type Action, type Answer, Doubt, Lacking, type Setting } from "../intent";
import { showValue } from "../phrasing";
import { quantitiesIn } from "../understanding/clause";
import { cropShape } from "./framing";
import { type Asked, acting, answering, type Meanings } from "./meaning";

const FORMATS: [RegExp, string][] = [
  [/\btiff?s?\b/, "tiff"],
  [/\bpngs?\b/, "png"],
  [/\bjpe?gs?\b/, "jpeg"],
  [/\bfits\b|\.fit\b/, "fits"],
];
const PURPOSES: [RegExp, string][] = [
  [/\b(pixinsight|siril|32.?bit|linear)/, "fits"],
  [/\b(photoshop|gimp|lightroom|affinity|print|16.?bit|edit|lossless|uncompressed)/, "tiff"],
];
const FURTHER =
  /\b(too|also|well|both|another|second|extra|add\w*|along\w*|cop(y|ies)|plus|and|besides?|versions?|more|keep|separate|top|next)\b/;
const SHARED_SIDE_PX = 2048;

function exportsOf({ workflow, modules }: Situation): Step[] {
  return workflow.steps.filter((step) => roleOf(step, modules) === "export" && !step.disabled);
}

/** In the order in which they stand, without the one that is given up. */
function formatsIn(text: string): string[] {
  const wanted = text.replace(
    /\b(instead of|rather than|not|from|besides|as well as|alongside|next to|in addition to|keep)( an?| the)? \w+/g,
    "",
  );
  const named = FORMATS.filter(([words]) => words.test(wanted)).sort(([a], [b]) => wanted.search(a) - wanted.search(b));
  return (named.length > 0 ? named : PURPOSES.filter(([words]) => words.test(text)).slice(0, 1)).map(
    ([, format]) => format,
  );
}

/** Sets the first export, or with `isNew` adds one. */
function exporting(
  situation: Situation,
  values: Record<string, Setting["value"] | undefined>,
  isNew: boolean,
  after?: Step,
): Action[] {
  const module = situation.modules.find(({ role }) => role === "export");
  if (!module) return [];
  const settings = module.parameters.flatMap((parameter) => {
    const value = values[parameter.name];
    return value === undefined ? [] : { module, parameter, value };
  });
  const all = exportsOf(situation);
  const firsts = all.filter(
    (step) => all.find(({ name }) => name.endsWith(/\(.*\)$|$/.exec(step.name)?.[0] ?? "")) === step,
  );
  return isNew || all.length === 0
    ? [{ kind: "add", module, settings, after }]
    : firsts.map((step) => ({ kind: "set", step, settings }));
}

function sizeAndQuality({ clause }: Asked): Record<string, number | undefined> {
  const figures = quantitiesIn(clause).map(({ value }) => value);
  const quality = /quality/.test(clause.text) ? figures.find((value) => value <= 100) : undefined;
  const side = Math.max(0, ...figures);
  return { quality, max_side: side >= 64 && side !== quality ? side : undefined };
}

function exportAs(asked: Asked, isFurther: boolean): Action[] {
  const { clause, situation } = asked;
  const present = exportsOf(situation).map(({ parameters }) => parameters.format ?? "jpeg");
  if (/\b(linear|unstretched)\b/.test(clause.text))
    throw new Doubt(`The linear stack is kept as FITS anyway. ${whereFiles(asked).text}`);
  const values = sizeAndQuality(asked);
  const formats = formatsIn(clause.text);
  const isSized = Object.values(values).some(Boolean);
  if (formats.length === 0 && (isSized || present.length === 0)) return exporting(situation, values, isFurther);
  if (formats.length === 0) {
    const offers = ["TIFF", "PNG", "FITS"].map((format) =>
      isFurther ? `Also export a ${format}` : `Export it as ${format}`,
    );
    throw new Lacking(`${tellFiles(situation)} Which other format would you like?`, offers);
  }
  const fresh = formats.filter((format) => isSized || !present.includes(format));
  if (fresh.length === 0) throw new Doubt(tellFiles(situation));
  const keepsFirst = isFurther || fresh.length < formats.length;
  return fresh.flatMap((format, index) => exporting(situation, { ...values, format }, keepsFirst || index > 0));
}

function forSharing(asked: Asked): Action[] {
  const { clause, situation } = asked;
  const [format = "jpeg"] = formatsIn(clause.text);
  if (format !== "jpeg") return exportAs(asked, false);
  if (exportsOf(situation).some(({ parameters }) => parameters.max_side === SHARED_SIDE_PX))
    throw new Doubt(`There is a copy for sharing already. ${tellFiles(situation)}`, ["Crop to 4:5", "Crop to 1:1"]);
  const shaped = /\b(square|portrait|crop|\d+:\d+)\b/.test(clause.text) ? cropShape(asked) : [];
  return [...shaped, ...exporting(situation, { format, max_side: SHARED_SIDE_PX }, true)];
}

function withoutStars({ clause, situation }: Asked): Action[] {
  const { workflow, modules } = situation;
  const joiner = modules.find(({ inputs }) => inputs.some(({ partner }) => partner));
  const steps = workflow.steps.filter(({ module }) => module === joiner?.name);
  if (steps.length === 0) throw new Doubt("The stars must be set aside first.", ["Work without the stars"]);
  return steps.flatMap(({ inputs: [input] }) => {
    const after = workflow.steps.find(({ outputs }) => outputs.some(({ path }) => path === input.path));
    return exporting(situation, { format: formatsIn(clause.text)[0] }, true, after);
  });
}

function tellFiles(situation: Situation): string {
  const steps = exportsOf(situation);
  if (steps.length === 0) return "The workflow exports no picture.";
  const paths = steps.flatMap(({ outputs = [] }) => outputs.map(({ path }) => `**${showValue(path)}**`));
  const isDone = steps.every(({ status }) => status === "completed");
  return `The picture ${isDone ? "is" : "will be"} saved as ${paths.join(" and ")} in the project's folder${isDone ? ", and the download button above it has each file" : " when the workflow runs"}.`;
}

function whereFiles({ situation }: Asked): Answer {
  const stacks = situation.workflow.steps.filter((step) => roleOf(step, situation.modules) === "stack");
  const linear = stacks.flatMap(({ outputs = [] }) => outputs.slice(0, 1).map(({ path }) => showValue(path)));
  return {
    text: `${tellFiles(situation)}${linear.length > 0 ? ` The linear stack is ${linear.join(" and ")}.` : ""}`,
    consult: async ({ context }) => `The folder is ${showValue(context.project?.dir)}`,
  };
}

function explainFormats(asked: Asked): Answer {
  return {
    text: `JPEG and PNG are for sharing; 16-bit TIFF and 32-bit FITS keep everything, for further editing or printing. ${tellFiles(asked.situation)}`,
  };
}

export const FILE_MEANINGS: Meanings = {
  export: { ...acting(undefined, (asked) => exportAs(asked, false)), explain: explainFormats },
  export_also: {
    ...acting(undefined, (asked) => exportAs(asked, FURTHER.test(asked.clause.text))),
    explain: explainFormats,
  },
  social: { ...acting("Make a copy for sharing", forSharing), explain: explainFormats },
  starless_export: acting("Export a starless copy", withoutStars),
  where: answering("Where is the picture saved?", whereFiles),
};
