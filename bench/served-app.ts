// What a benchmark of the page needs: a production server, a browser and a scratch folder.
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium } from "playwright-core";
import { findChromium } from "../e2e/harness/chromium";
import { recordOutput, spawnNext } from "../e2e/harness/next";

export type ServedApp = { url: string; browser: Browser; scratch: string };

async function serve(storage: string, onEnd: (cleanUp: () => unknown) => void): Promise<string> {
  const build = spawnNext(["build"]);
  const printedByBuild = recordOutput(build);
  const [code] = await once(build, "close");
  if (code !== 0) throw new Error(`The app did not build:\n${printedByBuild()}`);
  const server = spawnNext(["start", "-H", "127.0.0.1", "--port", "0"], { NOXARA_STORAGE: storage });
  onEnd(() => server.kill("SIGKILL"));
  const printed = recordOutput(server);
  for (; server.exitCode === null; await sleep(100)) {
    const ready = /(http:\/\/127\.0\.0\.1:\d+).*Ready/s.exec(printed());
    if (ready) return ready[1];
  }
  throw new Error(`The server did not start:\n${printed()}`);
}

/** NOXARA_E2E_URL names a running server to use instead of building one. */
export async function withServedApp(measure: (app: ServedApp) => Promise<void>): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "noxara-bench-"));
  const cleanUps: (() => unknown)[] = [() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })];
  try {
    const url = process.env.NOXARA_E2E_URL ?? (await serve(join(scratch, "storage"), (end) => cleanUps.unshift(end)));
    const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });
    cleanUps.unshift(() => browser.close());
    await measure({ url, browser, scratch });
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
