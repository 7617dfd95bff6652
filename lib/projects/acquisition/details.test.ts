import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it, vi } from "vitest";
import { GET } from "../../../app/api/v1/projects/[id]/acquisition/route";
import { writeFits } from "../../formats/fits-writer";
import { scratchFolder } from "../../formats/test-files";
import { simulateNight } from "../../frames/simulator/night";
import { imageOf } from "../../modules/test-images";
import { modifyStep } from "../../workflow/edits";
import { editWorkflow } from "../../workflow/history";
import { createProject } from "../create";
import { projectDir } from "../store";
import { sessionsToAstroBin } from "./astrobin";
import { gatherAcquisition } from "./details";

const SMALL = { width: 32, height: 32, stars: 3, object: "NGC 7000" };
const SITE = { SITELONG: 10.25, SITELAT: 47.75 };
const on = (date) => ({ cards: { "DATE-OBS": date } });

beforeEach(() => vi.stubEnv("NOXARA_STORAGE", scratchFolder()));

async function projectOf(...nights) {
  const folder = scratchFolder();
  for (const [index, night] of nights.entries()) await simulateNight(join(folder, `${index}`), { ...SMALL, ...night });
  return (await createProject({ folderPath: folder })).id;
}

function twoFilters() {
  const shared = { exposureSeconds: 300, cards: { ...SITE, APTDIA: 80 } };
  // The third Ha light is past midnight, and the last two are of the next night.
  const overrides = { 2: on("2025-01-16T02:00:00"), 3: on("2025-01-16T21:00:00"), 4: on("2025-01-16T21:10:00") };
  return projectOf(
    { ...shared, filter: "Ha", lights: 5, darks: 4, flats: 3, darkflats: 2, overrides },
    { ...shared, filter: "OIII", lights: 2 },
  );
}

it("counts the lights in use by night and filter, with the calibration frames that match them", async () => {
  const id = await twoFilters();
  await editWorkflow(projectDir(id), "user", (workflow) => {
    const stack = workflow.steps.find(({ name }) => name === "Stack (Ha)");
    return modifyStep(workflow, stack.id, { parameters: { exclude: ["light_Ha_002.fits"] } });
  });
  const details = await gatherAcquisition(id, { filterIds: ["ha=4663"] });
  expect(details.astrobin_csv.split("\n")).toEqual([
    "date,filter,number,duration,binning,gain,sensorCooling,fNumber,darks,flats,flatDarks,bias",
    "2025-01-15,4663,2,300,1,100,-10,5,4,3,2,0",
    "2025-01-15,,2,300,1,100,-10,5,4,0,0,0",
    "2025-01-16,4663,2,300,1,100,-10,5,4,3,2,0",
    "",
  ]);
  expect(details.text).toBe(`NGC 7000
Dates: 2025-01-15, 2025-01-16
Integration: 30 min
Ha: 4 × 300 s (20 min), gain 100, -10 °C
OIII: 2 × 300 s (10 min), gain 100, -10 °C
Optics: Simulated refractor, 400 mm, f/5
Camera: Simulated camera
Calibration: 4 darks, 3 flats, 2 flat darks
Processed with Noxara
`);
  expect(details.notes).toEqual([expect.stringContaining("no filter for OIII")]);
  expect(JSON.stringify(details)).not.toMatch(/10\.25|47\.75/);
});

it("gives a camera's ISO its own column, and keeps a header's text out of the CSV", async () => {
  const id = await projectOf({ lights: 2, filter: "=1+1,x", cards: { GAIN: null, ISOSPEED: 800, "CCD-TEMP": null } });
  const { astrobin_csv, text } = await gatherAcquisition(id, {});
  expect(astrobin_csv).toMatch(
    /^date,number,duration,iso,binning,darks,flats,flatDarks,bias\n[\d-]+,2,60,800,1,0,0,0,0\n$/,
  );
  expect(text).toContain("=1+1,x: 2 × 60 s (2 min), ISO 800\n");
});

it("counts the frames in a finished stack", async () => {
  const folder = scratchFolder();
  const cards = Object.entries({ IMAGETYP: "Master light", STACKCNT: 40, EXPTIME: 90, LIVETIME: 3600 });
  const image = imageOf(SMALL, 1, (x, y) => 0.01 + 1e-4 * Math.sin(x * y));
  writeFits(
    join(folder, "stack.fits"),
    image,
    cards.map(([keyword, value]) => ({ keyword, value })),
  );
  const { astrobin_csv } = await gatherAcquisition((await createProject({ folderPath: folder })).id, {});
  expect(astrobin_csv).toBe("number,duration\n40,90\n");
});

it("writes a video in AstroBin's form for those", () => {
  const video = { lucky: true, date: "2024-01-01", frames: 9000, exposure_seconds: 0.0085, focal_length_mm: 4000 };
  expect(sessionsToAstroBin([{ ...video, gain: 300, iso: null }], new Map())).toBe(
    "date,frames,exposurePerFrame,focalLength,gain\n2024-01-01,9000,8.5,4000,300\n",
  );
});

it("keeps targets apart", async () => {
  const id = await projectOf({ lights: 2 }, { lights: 3, object: "M 31", seed: 2 });
  const { sessions, targets } = await gatherAcquisition(id, { target: "m31" });
  expect([targets.toSorted(), sessions.map(({ frames }) => frames)]).toEqual([["M 31", "NGC 7000"], [3]]);
  const whole = await gatherAcquisition(id, {});
  expect([whole.astrobin_csv.trim().split("\n").length, whole.notes]).toEqual([
    2,
    [expect.stringMatching(/Name a target/)],
  ]);
});

it("serves each form, and names what is wrong with a request", async () => {
  const id = await twoFilters();
  const get = (query) => GET(new Request(`http://127.0.0.1/?${query}`), { params: Promise.resolve({ id }) });
  const csv = await get("format=csv&filter_id=Ha%3D7&filter_id=OIII%3D8");
  expect([csv.headers.get("content-type"), await csv.text()]).toEqual([
    "text/csv; charset=utf-8",
    expect.stringContaining(",8,2,300,"),
  ]);
  expect(await (await get("format=text")).text()).toMatch(/^NGC 7000\n/);
  const faultOf = async (query) => (await (await get(query)).json()).error.message;
  expect(await faultOf("filter_id=Ha%3Dx")).toMatch(/^filter_id: expected a filter's name/);
  expect(await faultOf("filter_id=SII%3D3")).toBe('filter_id: expected one of Ha, OIII, but got "SII".');
  expect(await faultOf("target=Moon")).toBe('target: expected one of NGC 7000, but got "Moon".');
  expect(await faultOf("format=pdf")).toMatch(/format/);
  rmSync(join(projectDir(id), "raw"), { recursive: true });
  expect(await faultOf("")).toMatch(/holds no lights/);
});
