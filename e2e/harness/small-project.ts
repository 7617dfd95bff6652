import { simulateNight } from "../../lib/frames/simulator/night";
import type { NightOptions } from "../../lib/frames/simulator/options";
import { temporaryFolder } from "./server";

/** Makes a project of a colour night that runs in a fraction of the sample's time. Returns its page's address. */
export async function createSmallProject(app: string, options: NightOptions = {}): Promise<string> {
  const folder = await temporaryFolder();
  await simulateNight(folder, { lights: 4, bayer: "RGGB", ...options });
  const body = JSON.stringify({ folder_path: folder });
  const { id } = await (await fetch(`${app}/api/v1/projects`, { method: "POST", body })).json();
  return `${app}/projects/${id}`;
}
