import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, lstatSync, mkdirSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import sharp from "sharp";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { packagePath } from "../lib/paths";
import { userDataFolder } from "../lib/settings";
import { openPage } from "./harness/browser";
import { plainEnvironment } from "./harness/next";
import { addressOf, temporaryFolder } from "./harness/server";
import { measurePicture, say, stepCard, waitForWorkflow } from "./harness/workbench";

const run = promisify(execFile);

/** On Windows npm is a batch file, which only a shell can start. */
function npm(cwd, ...args) {
  const shell = process.platform === "win32";
  return run("npm", shell ? args.map((arg) => `"${arg}"`) : args, { cwd, shell });
}

/** Every file, with the time at which it was last touched. */
function filesOf(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => lstatSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, lstatSync(join(folder, name)).ctimeMs]));
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return String(port);
}

it("installs from its tarball, makes a picture, serves it, and writes only to the user's data", async () => {
  const home = await temporaryFolder();
  const prefix = join(home, "Zoë's programs");
  mkdirSync(prefix);
  await npm(packagePath(), "pack", "--silent", "--pack-destination", home);
  const tarball = readdirSync(home).find((name) => name.endsWith(".tgz"));
  await npm(prefix, "install", "--prefix", ".", "--prefer-offline", "--no-audit", "--no-fund", join(home, tarball));

  const installed = join(prefix, "node_modules", "noxara");
  const shipped = filesOf(installed);
  const own = Object.keys(shipped).filter((name) => !name.startsWith("node_modules"));
  expect(own.filter((name) => /\.test\.|^(storage|e2e|\.env|\.next.(cache|dev))/.test(name))).toEqual([]);

  const places = { HOME: home, USERPROFILE: home, LOCALAPPDATA: "", XDG_DATA_HOME: "" };
  const options = { cwd: home, env: { ...plainEnvironment(), ...places } };
  const [command, ...script] =
    process.platform === "win32"
      ? [process.execPath, join(installed, "bin", "noxara.js")]
      : [join(prefix, "node_modules", ".bin", "noxara")];
  const noxara = async (...args) => JSON.parse((await run(command, [...script, ...args, "--json"], options)).stdout);

  await simulateNight(join(home, "night"), { lights: 4, bayer: "RGGB" });
  const { project_id, project_dir, final } = await noxara("process", "night");
  const data = userDataFolder(process.platform, places, home);
  expect(project_dir).toContain(join(data, "projects"));
  expect((await sharp(final).stats()).channels[1].max).toBeGreaterThan(200);
  expect((await noxara("tools", "run", "review_picture", "--project", project_id)).ok).toBe(true);

  const program = 'import { analyze } from "noxara"; console.log((await analyze("../night")).files.length);';
  expect(
    (await run(process.execPath, ["--input-type=module", "-e", program], { ...options, cwd: prefix })).stdout.trim(),
  ).toBe("4");
  expect(
    ["assemblyscript", "lucide-react", "tailwindcss", "radix-ui"].filter((name) =>
      existsSync(join(installed, "..", name)),
    ),
  ).toEqual([]);

  const url = await addressOf(spawn(command, [...script, "--port", await freePort()], options), "SIGTERM");
  const page = await openPage(`${url}/projects/${project_id}`);
  await waitForWorkflow(page, "Completed");
  expect((await measurePicture(page)).brightest).toBeGreaterThan(200);
  await say(page, "stack with the mean");
  await stepCard(page, "Stack").getByText("Outdated").waitFor();
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await stepCard(page, "Stack").getByText("Completed").waitFor();
  await waitForWorkflow(page, "Completed");
  expect(await (await fetch(`${url}/api/v1/projects/${project_id}/report`)).text()).toContain("data:image/");
  await fetch(`${url}/api/v1/templates`, { method: "POST", body: JSON.stringify({ project_id, title: "mine" }) });
  expect(existsSync(join(data, "templates", "mine.yml"))).toBe(true);

  expect(filesOf(installed)).toEqual(shipped);
}, 400_000);
