import { basename } from "node:path";
import { diagnoseProject } from "../diagnosis/diagnose";
import { type Finding, KIND_TITLES } from "../diagnosis/schema";
import { NoxaraError } from "../errors";
import { diskPath } from "../paths";
import { projectDir } from "../projects/store";
import { examples } from "../workflow/frame-choice";
import { EXIT, print, printJson, tell } from "./output";

function describe({ kind, summary, cost, advice, frames }: Finding): string {
  const names = examples(frames.map((path) => basename(path)));
  return [KIND_TITLES[kind], summary, cost, `Next time: ${advice}`, `Frames: ${names}`].join("\n  ");
}

export async function diagnose(id: string, { json }: { json?: boolean }): Promise<number> {
  const { findings, checks, outlook, stacks, note } = await diagnoseProject(id);
  // An empty list of findings would pass for a sound night.
  if (stacks.length === 0) throw new NoxaraError("conflict", String(note));
  if (note) tell(note);
  if (json) {
    const absolute = findings.map((each) => ({
      ...each,
      frames: each.frames.map((path) => diskPath(projectDir(id), path)),
    }));
    printJson({ findings: absolute, checks, outlook, note });
    return EXIT.success;
  }
  const others = Object.entries({ clear: "Clear", unknown: "Cannot tell" }).flatMap(([wanted, title]) => {
    const lines = checks
      .filter(({ verdict }) => verdict === wanted)
      .map(({ kind, summary }) => `${KIND_TITLES[kind]}: ${summary}`);
    return lines.length > 0 ? [title, ...lines].join("\n  ") : [];
  });
  const faults = findings.length > 0 ? findings.map(describe) : ["No fault was found."];
  print([...faults, ...(outlook ? [`Outlook\n  ${outlook.summary}`] : []), ...others].join("\n\n"));
  return EXIT.success;
}
