import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { waitForWorkflow } from "./harness/workbench";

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
  // A tick shows before it is saved, and only a saved one can be undone.
  await Promise.all([
    page.waitForResponse((response) => response.request().method() === "POST"),
    page.keyboard.press("Space"),
  ]);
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

async function openFrames(options, { run = false } = {}) {
  const address = await createSmallProject(await startApp(), { bayer: null, lights: 6, ...options });
  const page = await openPage(address, { expectedError: /status of 400/ });
  if (run) {
    await page.getByRole("button", { name: "Execute Workflow" }).click();
    await waitForWorkflow(page, "Completed");
  }
  await page.getByRole("tab", { name: "Frames" }).click();
  const pane = page.getByRole("region", { name: "Frames", exact: true });
  await pane.getByText("lights used").waitFor();
  const table = async () =>
    (await (await fetch(`${address.replace("/projects", "/api/v1/projects")}/frames`)).json()).frames;
  const leftOut = async () => (await table()).flatMap(({ wish }, index) => (wish === "leave_out" ? index : []));
  return { page, pane, table, leftOut, boxes: pane.getByRole("checkbox", { name: /^Use / }) };
}

/** Keeps the requests that match from the server, until the returned function is called. */
async function hold(page, matches) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route("**/api/v1/**", async (route) => {
    if (matches(route.request())) await released;
    await route.fallback();
  });
  return release;
}

it("saves every one of several quick ticks, and takes back one that is refused", async () => {
  const { page, pane, boxes, leftOut } = await openFrames({ lights: 4 });
  const release = await hold(page, (request) => request.method() === "POST");
  for (const index of [0, 1, 2, 1]) await boxes.nth(index).click();
  release();
  await expect.poll(leftOut).toEqual([0, 2]);
  await pane.getByText("2 of 4 lights used").waitFor();
  expect(await pane.getByRole("alert").count()).toBe(0);

  for (const index of [1, 3]) await boxes.nth(index).click();
  await pane.getByRole("alert").getByText("Keep at least one").waitFor();
  await pane.getByText("1 of 4 lights used").waitFor();
});

it("offers no tick for a frame that cannot be aligned", async () => {
  const { pane, boxes, table } = await openFrames({ overrides: { 4: { starless: true } } }, { run: true });
  await pane.getByRole("cell", { name: (await table())[4].name, exact: true }).click();
  expect([await boxes.nth(4).isChecked(), await boxes.nth(4).isDisabled()]).toEqual([false, true]);
  expect(await pane.getByRole("button", { name: "Take back" }).isDisabled()).toBe(true);
});

it.each(["Play", "Next frame"])(
  "leaves out the frame in sight while %s waits for the next picture",
  async (control) => {
    const { page, pane, table, leftOut } = await openFrames();
    const names = (await table()).map(({ name }) => name);
    await pane.getByRole("tab", { name: "Blink" }).click();
    const caption = pane.getByRole("note", { name: "Shown" });
    await caption.getByText(names[0]).waitFor();
    const isNextPicture = (request) => request.url().includes(names[1]) && request.url().includes("want=overview");
    const release = await hold(page, isNextPicture);
    await Promise.all([page.waitForRequest(isNextPicture), pane.getByRole("button", { name: control }).click()]);
    await pane.getByRole("button", { name: "Leave out" }).click();
    await expect.poll(leftOut).toEqual([0]);
    expect(await caption.textContent()).toContain(names[0]);
    release();
    await pane.getByRole("status", { name: "Selected frame" }).getByText(names[1]).waitFor();
  },
);
