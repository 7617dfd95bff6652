import { relative } from "node:path";
import { analyzeFolder } from "../frames/analyze";
import type { Analysis } from "../frames/frame";
import { chooseStacks } from "../frames/stack-choice";
import { describeContents, explainNoLights } from "../projects/describe";
import { targetsIn } from "../projects/target-split";
import { EXIT, print, printJson, tell } from "./output";
import { localSource } from "./source";

function printTable({ folder, files }: Analysis): void {
  const rows = [
    ["Type", "Exposure", "Temperature", "Filter", "Bayer", "File"],
    ...files.map(({ type, exposure, temperature, filter, bayer, path }) => [
      type,
      exposure === null ? "-" : `${Number(exposure.toPrecision(6))} s`,
      temperature === null ? "-" : `${temperature.toFixed(1)} °C`,
      filter ?? "-",
      bayer ?? "-",
      relative(folder, path),
    ]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  for (const row of rows)
    print(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    );
  print(`\n${describeContents(files)}`);
}

async function printTargets(analysis: Analysis): Promise<void> {
  const targets = targetsIn((await chooseStacks(analysis, [], () => undefined)).files);
  if (targets.length > 1) for (const { name, lights } of targets) print(`Target ${name}: ${describeContents(lights)}`);
}

export async function analyze(folder: string, options: { json?: boolean }): Promise<number> {
  const analysis = await analyzeFolder(await localSource(folder));
  if (options.json) printJson(analysis);
  else if (analysis.files.length > 0) {
    printTable(analysis);
    await printTargets(analysis);
  }
  for (const warning of analysis.warnings) tell(`warning: ${warning}`);
  if (!analysis.files.some(({ type }) => type === "LIGHT")) tell(explainNoLights(analysis));
  else for (const { reason } of analysis.skipped) tell(`skipped: ${reason}`);
  return EXIT.success;
}
