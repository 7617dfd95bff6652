// The API's latency while a colour night is stacked, then a slider's live preview of that stack in Chromium:
// npm run bench:viewer -- [MEGAPIXELS]
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { z } from "zod";
import { measurePicture, stepCard } from "../e2e/harness/workbench";
import { simulateNight } from "../lib/frames/simulator/night";
import { quantile } from "../lib/imaging/statistics";
import { workflowSchema } from "../lib/workflow/schema";
import { withServedApp } from "./served-app";

const MEGAPIXELS = z.coerce.number().positive().default(24).parse(process.argv[2]);
const LIGHTS = 5;
const MOVES = 30;
/** About how long a user takes to open a card and reach for its slider. */
const REACH_MS = 3000;

function report(title: string, timesMs: number[]): void {
  const [median, slow, worst] = [0.5, 0.95, 1].map((share) => quantile(timesMs, share).toFixed(0));
  console.log(
    `${title}: median ${median} ms, 95th percentile ${slow} ms, longest ${worst} ms (${timesMs.length} times)`,
  );
}

async function call(url: string, init?: RequestInit): Promise<unknown> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return response.json();
}

async function timeApiDuringRun(api: string, project: string): Promise<void> {
  const routes = [project, `${project}/workflow`, `${project}/chat`, `${api}/projects`, `${api}/modules`];
  for (const route of routes) await call(route);
  await call(`${project}/workflow/execute`, { method: "POST", body: "{}" });
  const times: Record<"run" | "stack", number[]> = { run: [], stack: [] };
  for (;;) {
    const { status, error, steps } = workflowSchema.parse(await call(`${project}/workflow`));
    if (status === "completed") break;
    if (status === "failed" || status === "cancelled") throw new Error(`The run ended early: ${error ?? status}`);
    const isStacking = steps.some((step) => step.module === "stack" && step.status === "running");
    for (const route of routes) {
      const start = performance.now();
      await call(route);
      const timeMs = performance.now() - start;
      times.run.push(timeMs);
      if (isStacking) times.stack.push(timeMs);
      await sleep(20);
    }
  }
  report("API during the stack step", times.stack);
  report("API during the whole run", times.run);
}

/** Runs in the page: from the next pointer move until the frame after a preview has been drawn. */
function timeNextMove(): { timeMs: Promise<number> } {
  const context = CanvasRenderingContext2D.prototype;
  const { drawImage } = context;
  let movedAt = Number.NaN;
  addEventListener("pointermove", ({ timeStamp }) => (movedAt = timeStamp), { once: true, capture: true });
  const timeMs = new Promise<number>((resolve, reject) => {
    setTimeout(() => reject(new Error("No preview appeared.")), 60_000);
    context.drawImage = function (this: CanvasRenderingContext2D, ...given: unknown[]): void {
      context.drawImage = drawImage;
      Reflect.apply(drawImage, this, given);
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - movedAt)));
    };
  });
  return { timeMs };
}

/** The earlier a slider, the more steps lie between it and the picture. */
const SLIDERS = [
  ["Crop", "Cut from the left"],
  ["Denoise", "Luminance amount"],
  ["Stretch", "Sky brightness"],
  ["Saturation", "Amount"],
];

async function timeSlider(page: Page, card: string, label: string): Promise<void> {
  await measurePicture(page);
  await stepCard(page, card).getByRole("heading").getByRole("button").click();
  const handle = stepCard(page, card).getByRole("slider", { name: `${label} slider` });
  await handle.hover();
  await sleep(REACH_MS);
  const box = await handle.boundingBox();
  if (!box) throw new Error("The slider is not in sight.");
  await page.mouse.down();
  const times: number[] = [];
  for (let move = 1; move <= MOVES; move++) {
    const timer = await page.evaluateHandle(timeNextMove);
    await page.mouse.move(box.x + box.width / 2 + (card === "Denoise" ? -4 : 4) * move, box.y);
    times.push(await timer.evaluate(({ timeMs }) => timeMs));
  }
  report(`${card} slider to preview, the first in ${times[0].toFixed(0)} ms`, times);
}

await withServedApp(async ({ url, browser, scratch }) => {
  const height = 2 * Math.round(Math.sqrt((MEGAPIXELS * 1e6) / 6));
  const width = 2 * Math.round(0.75 * height);
  const night = join(scratch, "night");
  await simulateNight(night, {
    width,
    height,
    lights: LIGHTS,
    bayer: "RGGB",
    stars: Math.ceil(100 + 100 * MEGAPIXELS),
  });
  console.log(`${LIGHTS} colour lights of ${width}×${height}`);
  const api = `${url}/api/v1`;
  const created = await call(`${api}/projects`, { method: "POST", body: JSON.stringify({ folder_path: night }) });
  const { id } = z.object({ id: z.string() }).parse(created);
  try {
    await timeApiDuringRun(api, `${api}/projects/${id}`);
    for (const [card, label] of SLIDERS) {
      // The slider is never let go, so each starts from the same finished run.
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      await page.goto(`${url}/projects/${id}`);
      await timeSlider(page, card, label);
      await page.close();
    }
  } finally {
    await fetch(`${api}/projects/${id}`, { method: "DELETE" });
  }
});
