import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";

it("lists, plots, blinks, explains, chooses and exports the frames of a night", async () => {
  const folder = await temporaryFolder();
  const { lights } = await simulateNight(folder, {
    lights: 6,
    satelliteAt: 1,
    overrides: { 2: { fwhmPx: 3.4 }, 4: { starless: true } },
  });
  const names = lights.map(({ path }) => basename(path));
  const url = await startApp();
  const post = async (path, body) =>
    (await fetch(`${url}/api/v1/projects${path}`, { method: "POST", body: JSON.stringify(body) })).json();
  const { id } = await post("", { folder_path: folder });
  const page = await openPage(`${url}/projects/${id}`);
  const pane = page.getByRole("region", { name: "Frames", exact: true });
  const selected = pane.getByRole("status", { name: "Selected frame" });
  const show = (name) => pane.getByRole("tab", { name }).click();

  await page.getByRole("tab", { name: "Frames" }).click();
  await pane.getByText("Not measured yet").waitFor();
  await pane.getByText("6 of 6 lights used").waitFor();
  await post(`/${id}/workflow/execute`, {});
  await selected.getByText("It is in the stack").waitFor();

  const plot = pane.getByRole("img", { name: "Stars over the night" });
  const { width } = await plot.boundingBox();
  await plot.click({ position: { x: (width * 4.5) / 6, y: 10 } });
  expect(await selected.textContent()).toMatch(new RegExp(`${names[4]}.*star`));
  expect(await pane.getByLabel(`Use ${names[4]}`).isChecked()).toBe(false);
  await expectAccessible(page);

  for (const _direction of ["up", "down"]) await pane.getByRole("button", { name: "FWHM" }).click();
  expect(await pane.locator('[aria-rowindex="2"]').textContent()).toContain(names[2]);

  await show("Header");
  await pane.getByRole("row", { name: /OBJECT Simulated field/ }).waitFor();
  await expectAccessible(page);

  await show("Blink");
  await pane.getByRole("img", { name: /320×240/ }).waitFor();
  await pane.getByRole("button", { name: "Play" }).click();
  await selected.getByText(names[4], { exact: true }).waitFor({ state: "detached" });
  await pane.getByRole("button", { name: "Pause" }).click();
  await expectAccessible(page);

  await show("Rejection map");
  await pane.getByRole("img", { name: /\d×\d/ }).waitFor();
  await expectAccessible(page);

  const status = async () => (await (await fetch(`${url}/api/v1/projects/${id}/workflow`)).json()).status;
  await expect.poll(status, { timeout: 60_000 }).toBe("completed");
  await pane.getByRole("cell", { name: names[0], exact: true }).click();
  await page.keyboard.press("Space");
  await selected.getByText("It will be left out of the next run").waitFor();
  await post(`/${id}/workflow/edits`, { edit: { type: "undo" } });
  await pane.getByRole("button", { name: "Leave out" }).click();
  await pane.getByRole("button", { name: "Take back" }).click();
  await selected.getByText("It is in the stack").waitFor();

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    pane.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  const lines = (await readFile(await download.path(), "utf8")).trim().split("\r\n");
  expect(lines.slice(1).map((line) => line.split(",")[0])).toEqual(names.map((name) => `"${name}"`));
});
