import { readFile, writeFile } from "node:fs/promises";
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
