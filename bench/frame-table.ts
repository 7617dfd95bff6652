// Frame times in Chromium while a long frame table is scrolled and sorted: npm run bench:frame-table -- [ROWS]
// The page is the real one. Its rows are made up, and handed to it in place of the server's.
import { join } from "node:path";
import { z } from "zod";
import { simulateNight } from "../lib/frames/simulator/night";
import type { FrameRow } from "../lib/workflow/frame-table";
import { type ServedApp, withServedApp } from "./served-app";

const ROWS = z.coerce.number().int().min(1).default(5000).parse(process.argv[2]);

function madeUpRow(index: number): FrameRow {
  const wave = (pace: number): number => Math.sin(index * pace) / 2 + Math.sin(index / 300);
  const name = `light_${String(index).padStart(5, "0")}.fits`;
  return {
    name,
    path: `raw/lights/${name}`,
    step_id: "stack",
    date: new Date(Date.UTC(2025, 0, 1, 18) + index * 10_000).toISOString(),
    fwhm_px: 3 + wave(1.1) / 2,
    roundness: 0.9 + wave(2.3) / 20,
    stars: Math.round(800 + 100 * wave(3.7)),
    background: 0.02 + wave(4.1) / 200,
    weight: 1 + wave(5.3) / 4,
    left_out: index % 40 === 39 ? `${name} has too few stars.` : null,
    next_left_out: index % 40 === 39 ? `${name} has too few stars.` : undefined,
    wish: null,
  };
}

/** Runs in the page: the milliseconds between frames, with one action in each. */
async function timeFrames(scroller: HTMLElement, action: string): Promise<number[]> {
  const headings = [...scroller.querySelectorAll("button")];
  const times: number[] = [];
  await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < (action === "sort" ? 32 : 240); frame++) {
    const start = performance.now();
    if (action === "sort") headings[(frame >> 1) % headings.length].click();
    else scroller.scrollTop = action === "wheel" ? frame * 60 : (frame * scroller.scrollHeight) / 240;
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

async function measure({ url, browser, scratch }: ServedApp): Promise<void> {
  const night = join(scratch, "night");
  await simulateNight(night, { width: 48, height: 32, stars: 3, lights: 3 });
  const created = await fetch(`${url}/api/v1/projects`, {
    method: "POST",
    body: JSON.stringify({ folder_path: night }),
  });
  const { id } = z.object({ id: z.string() }).parse(await created.json());
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const frames = Array.from({ length: ROWS }, (_, index) => madeUpRow(index));
    await page.route("**/frames", (route) => route.fulfill({ json: { revision: 0, frames } }));
    await page.goto(`${url}/projects/${id}`);
    await page.getByRole("tab", { name: "Frames" }).click();
    const table = page.getByRole("region", { name: "Frame table" });
    for (const action of ["wheel", "drag", "sort"]) {
      const times = await table.evaluate(timeFrames, action);
      const [median, slow, worst] = [0.5, 0.95, 1].map((share) =>
        times[Math.ceil(share * times.length) - 1].toFixed(1),
      );
      console.log(`${action}: median ${median} ms, 95th percentile ${slow} ms, longest ${worst} ms`);
    }
    console.log(`${ROWS} rows, of which ${await table.locator("tbody [aria-rowindex]").count()} are in the page`);
  } finally {
    await fetch(`${url}/api/v1/projects/${id}`, { method: "DELETE" });
  }
}

await withServedApp(measure);
