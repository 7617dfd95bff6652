import { type ChildProcess, spawn } from "node:child_process";
import { packagePath } from "../../paths";

/** The engine's programs: one runs a workflow, one tries steps aside, one shows pixels, and one surveys a night. */
export type Program = "engine" | "trial" | "pixels" | "survey";

export function programPath(program: Program): string {
  return packagePath("dist", `${program}.js`);
}

/** The web server computes no pixels itself. Each of these children ends when it does. */
export function launch(program: Program, args: string[] = []): ChildProcess {
  return spawn(process.execPath, [programPath(program), ...args], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    // Only pictures need more than JSON.
    serialization: program === "pixels" ? "advanced" : "json",
    env: { ...process.env, NOXARA_ROOT: packagePath() },
    windowsHide: true,
  });
}
