import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { packagePath } from "../lib/paths";

/** A real process, which is told that it is another version before the command starts. */
function startAs(version) {
  const disguise = `data:text/javascript,Object.defineProperty(process.versions, "node", { value: "${version}" })`;
  const args = ["--import", disguise, packagePath("bin", "noxara.js"), "--version"];
  return spawnSync(process.execPath, args, { encoding: "utf8" });
}

it.each(["18.20.4", "20.11.1"])("tells Node %s in one line that it is too old", (version) => {
  const stderr = `Noxara needs Node 20.12 or later, and this is ${version}. Get it from nodejs.org.\n`;
  expect(startAs(version)).toMatchObject({ status: 1, stdout: "", stderr });
});

it("starts on the oldest Node that it names", () => {
  expect(startAs("20.12.0")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+/) });
});
