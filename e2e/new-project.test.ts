import { readFile, rename, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";

const NIGHT = { width: 48, height: 32, stars: 3, lights: 3, darks: 2, object: "M 42" };

it("browses to a folder, corrects types, and makes, renames and deletes the project", async () => {
  const [empty, parent] = [await temporaryFolder(), await temporaryFolder()];
  const { lights } = await simulateNight(join(parent, "night"), NIGHT);
  await writeFile(join(parent, "night", "broken.fits"), "");
  const url = await startApp();
  const page = await openPage(url);
  const region = (name) => page.getByRole("region", { name, exact: true });
  const create = page.getByRole("button", { name: "Create project" });
  async function retype(label, type) {
    await page.getByRole("combobox", { name: label }).click();
    await page.getByRole("option", { name: type, exact: true }).click();
  }

  await page.getByRole("link", { name: "New project" }).click();
  await page.getByLabel("Folder path").fill(empty);
  await page.getByRole("alert").getByText(`${empty} is empty`).waitFor();
  expect(await create.isDisabled()).toBe(true);

  await page.getByLabel("Folder path").fill(parent);
  await page.getByRole("button", { name: "night 6 frames" }).click();
  await page.getByText("1 frame directly in here").waitFor();
  await page.getByRole("button", { name: "Use this folder" }).click();
  await page.getByText("Filled in from the frames' headers").waitFor();
  expect(await page.getByLabel("Object").inputValue()).toBe("M 42");
  expect(await region("Calibration").textContent()).toMatch(/3 lights.*2 darks match the lights in.*vignetting/s);
  expect(await region("Skipped").textContent()).toMatch(/broken.fits.*empty/s);
  await page.getByText(/Needs about .* is free/).waitFor();

  await retype("Type of 2 darks", "Flat");
  await region("Calibration").getByText("2 flats match").waitFor();
  await page.getByRole("button", { name: "3 lights" }).click();
  await retype(basename(lights[2].path), "Dark");
  await region("Calibration").getByText("1 dark matches the lights").waitFor();
  await expectAccessible(page);

  const name = basename(parent);
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByLabel("Telescope").fill("My Newtonian");
  await create.click();
  await page.waitForURL(/\/projects\//);
  const address = page.url().replace("/projects/", "/api/v1/projects/");
  expect(await (await fetch(address)).json()).toMatchObject({
    equipment: { telescope: "My Newtonian" },
    file_summary: { lights: 2, darks: 1, flats: 2 },
  });

  await page.goto(url);
  await page.getByRole("button", { name: `Rename ${name}` }).click();
  await page.getByRole("textbox", { name: "Name" }).fill(`<b>${name}`);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: `Delete <b>${name}` }).waitFor();
  await expectAccessible(page);
  await page.getByRole("button", { name: `Delete <b>${name}` }).click();
  await expectAccessible(page);
  expect((await fetch(address)).status).toBe(200);
  await page.getByRole("button", { name: "Delete project" }).click();
  await page.getByText(name).first().waitFor({ state: "detached" });
  expect((await fetch(address)).status).toBe(404);
});

it("uploads a picked folder and a dropped file, with progress", async () => {
  const folder = await temporaryFolder();
  const { lights } = await simulateNight(folder, NIGHT);
  const page = await openPage(`${await startApp()}/new`);
  await page.getByRole("button", { name: "Use this folder", disabled: false }).waitFor();
  await page.route("**/uploads/*", async (route) => {
    await page.getByRole("progressbar", { name: "Upload" }).waitFor();
    await route.continue();
  });
  await page.getByLabel("Folder to upload").setInputFiles(folder);
  await page.getByRole("button", { name: "3 lights" }).click();
  await page.getByText(`${basename(folder)}/lights/${basename(lights[0].path)}`).waitFor();

  // A copy of an earlier light would be skipped as a duplicate.
  const longerNight = await simulateNight(await temporaryFolder(), { ...NIGHT, lights: 4 });
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "extra.fits"));
      return transfer;
    },
    [...(await readFile(longerNight.lights[3].path))],
  );
  await page.getByRole("main").dispatchEvent("drop", { dataTransfer });
  await page.getByRole("button", { name: "4 lights" }).waitFor();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Create project" }).click();
  await page.waitForURL(/\/projects\//);
  await page.getByText("4 lights").first().waitFor();
});

const STARRY = { width: 200, height: 160, stars: 40, faintestStarAdu: 9000, lights: 3 };

async function projectsOf(url) {
  return (await (await fetch(`${url}/api/v1/projects`)).json()).projects;
}

it("shows each target of an upload with its own frames, and makes a project of each", async () => {
  const folder = await temporaryFolder();
  const [first, second] = ["M 31", "M 42"].map((object) => `${object} ${basename(folder)}`);
  await simulateNight(join(folder, "a"), { ...STARRY, object: first, lights: 4, darks: 2 });
  await simulateNight(join(folder, "b"), { ...STARRY, object: second, seed: 2 });
  const url = await startApp();
  const page = await openPage(`${url}/new`);
  await page.getByRole("button", { name: "Use this folder", disabled: false }).waitFor();
  await page.getByLabel("Folder to upload").setInputFiles(folder);
  const target = (name) => page.getByRole("region", { name: `Target ${name}` });
  await target(first).getByRole("button", { name: "4 lights" }).waitFor();
  await target(second).getByRole("button", { name: "3 lights" }).waitFor();
  await expectAccessible(page);

  await page.getByRole("checkbox", { name: first }).uncheck();
  expect(await page.getByLabel("Object").inputValue()).toBe(second);
  await page.getByLabel("Telescope").fill("My Newtonian");
  await page.getByRole("checkbox", { name: first }).check();
  await page.getByRole("button", { name: "Create 2 projects" }).click();
  await page.getByRole("heading", { name: "Projects" }).waitFor();
  expect((await projectsOf(url)).slice(0, 2)).toMatchObject([
    { name: second, file_summary: { lights: 3, darks: 2 }, equipment: { telescope: "My Newtonian" } },
    { name: first, file_summary: { lights: 4, darks: 2 }, equipment: { telescope: "Simulated refractor" } },
  ]);
});

/** A page whose uploads of the files that `held` matches wait until `release` is called. */
async function openUploads(held) {
  const { lights } = await simulateNight(await temporaryFolder(), { ...NIGHT, lights: 5 });
  const page = await openPage(`${await startApp()}/new`);
  await page.getByRole("button", { name: "Use this folder", disabled: false }).waitFor();
  let release;
  const gate = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(held, (route) => gate.then(() => route.continue()).catch(() => {}));
  const pick = (...indices) => page.getByLabel("Files to upload").setInputFiles(indices.map((at) => lights[at].path));
  return { page, pick, release };
}

it("takes files that are dropped during an upload", async () => {
  const { page, pick, release } = await openUploads(/path=light_001/);
  await pick(0, 1);
  await page.getByRole("progressbar", { name: "Upload" }).waitFor();
  await pick(2);
  release();
  await page.getByRole("button", { name: "3 lights" }).waitFor();
});

it("cancels only the batch that is being sent", async () => {
  const { page, pick } = await openUploads(/path=light_004/);
  await pick(0, 1);
  await page.getByRole("button", { name: "2 lights" }).waitFor();
  await pick(2, 3);
  await page.getByText("File 2 of 2").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.getByText("2 files received").waitFor();
  await pick(4);
  await page.getByText("3 files received").waitFor();
  await page.getByRole("button", { name: "3 lights" }).click();
  await page.getByText("light_005.fits").waitFor();
  expect(await page.getByText("light_003.fits").count()).toBe(0);
});

it("keeps an upload while a path is looked at", async () => {
  const { page, pick } = await openUploads(/nothing/);
  await pick(0, 1);
  await page.getByRole("button", { name: "2 lights" }).waitFor();
  await page.getByLabel("Folder path").fill(await temporaryFolder());
  await page.getByRole("alert").getByText("is empty").waitFor();
  await page.getByRole("button", { name: "Use them" }).click();
  await page.getByRole("button", { name: "2 lights" }).waitFor();
});

it("drops a warning and an error once their cause is corrected", async () => {
  const folder = await temporaryFolder();
  const { lights } = await simulateNight(folder, NIGHT);
  await rename(lights[2].path, join(folder, "darks", "stray.fits"));
  const page = await openPage(`${await startApp()}/new`, { expectedError: /400/ });
  await page.getByRole("button", { name: "Use this folder", disabled: false }).waitFor();
  await page.getByLabel("Folder path").fill(folder);
  const warning = page.getByText("the header says light but the path says dark");
  await warning.waitFor();
  await page.getByRole("button", { name: "3 lights" }).click();
  await page.getByRole("combobox", { name: "stray.fits" }).click();
  await page.getByRole("option", { name: "Dark", exact: true }).click();
  await page.getByRole("button", { name: "3 darks" }).waitFor();
  expect(await warning.count()).toBe(0);

  await page.getByLabel("Name", { exact: true }).fill("x".repeat(201));
  await page.getByRole("button", { name: "Create project" }).click();
  await page.getByText("name: expected 1 to 200").waitFor();
  await page.getByLabel("Name", { exact: true }).fill("Orion");
  expect(await page.getByText("name: expected 1 to 200").count()).toBe(0);
});

it("tells an imported copy from its original, and two projects of one name from each other", async () => {
  const folder_path = await temporaryFolder();
  await simulateNight(folder_path, NIGHT);
  const [url, name] = [await startApp(), basename(folder_path)];
  const post = async (path, body) => (await fetch(`${url}/api/v1/projects${path}`, { method: "POST", body })).json();
  const { id } = await post("", JSON.stringify({ folder_path, name }));
  await post("/import", await (await fetch(`${url}/api/v1/projects/${id}/export`)).arrayBuffer());
  const twin = await post("", JSON.stringify({ folder_path, name }));
  const page = await openPage(url);
  await page.getByRole("heading", { name: `${name} (imported)` }).waitFor();
  await page.getByText(twin.id, { exact: true }).waitFor();
});
