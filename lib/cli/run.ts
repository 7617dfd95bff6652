import { startEngine } from "./engine";

export async function run(id: string, options: { json?: boolean; from?: string }): Promise<number> {
  // The threads start up while the rest loads.
  const engine = startEngine();
  const [{ loadProject }, { runProject }] = await Promise.all([import("../projects/store"), import("./run-project")]);
  return runProject(await loadProject(id), engine, { json: options.json, fromStep: options.from });
}
