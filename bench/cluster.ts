// What a run costs on a cluster, with two workers on this Linux machine: npm run bench:cluster
// NOXARA_REDIS_URL, NOXARA_S3_URL and the store's credentials must be set. It removes what it uploads.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { openBucket } from "../lib/compute/cluster/bucket";
import { clusterSettings } from "../lib/compute/cluster/settings";
import { readClusterStatus } from "../lib/compute/cluster/status";
import { simulateNight } from "../lib/frames/simulator/night";
import { packagePath } from "../lib/paths";
import { listInputFiles } from "../lib/workflow/keys";
import { hashOfStack, measureNoxara } from "./measured-run";

const NIGHT = { width: 3008, height: 3008, bayer: "RGGB", stars: 2000, hotPixels: 3000, ditherPx: 14 } as const;
/** The difference between two nights leaves out what does not grow with the frames. */
const LIGHTS = [50, 300];
const TICKS_PER_SECOND = 100;
/** Workers report their counts once a second. */
const REPORT_MS = 1500;

async function startWorker(storage: string): Promise<ChildProcess> {
  const env = { ...process.env, NOXARA_STORAGE: storage, NOXARA_THREADS: "1" };
  const child = spawn(process.execPath, [packagePath("bin", "noxara.js"), "worker"], { env });
  const [line] = await once(child.stderr, "data");
  if (!/is ready/.test(line)) throw new Error(String(line));
  child.stderr.resume();
  return child;
}

function cpuSecondsOf({ pid }: ChildProcess): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / TICKS_PER_SECOND;
}

/** Each figure by its name. */
async function measureNight(home: string, lights: number): Promise<Record<string, number>> {
  const folder = join(home, "night");
  await simulateNight(folder, { ...NIGHT, lights, darks: 10, flats: 10, bias: 10, meridianFlipAt: lights >> 1 });
  const local = measureNoxara(folder, join(home, "local"), { NOXARA_REDIS_URL: "", NOXARA_S3_URL: "" });
  const costs: Record<string, number> = {
    "frames, GB": listInputFiles(folder).reduce((total, [, bytes]) => total + bytes, 0) / 1e9,
    "no cluster, s": local.seconds,
    "no cluster, processor s": local.cpuSeconds,
  };
  for (const name of ["first run", "second run"]) {
    const workers = await Promise.all([1, 2].map((index) => startWorker(join(home, `worker-${index}`))));
    try {
      const cpuSeconds = (): number => workers.reduce((total, worker) => total + cpuSecondsOf(worker), 0);
      const atStart = cpuSeconds();
      const run = measureNoxara(folder, join(home, "shared"));
      if (hashOfStack(run) !== hashOfStack(local)) throw new Error("The cluster's stack differs from the local one.");
      await sleep(REPORT_MS);
      const ours = (await readClusterStatus()).workers.filter(({ refusal }) => !refusal);
      costs[`${name}, s`] = run.seconds;
      costs[`${name}, own processor s`] = run.cpuSeconds;
      costs[`${name}, workers' processor s`] = cpuSeconds() - atStart;
      costs[`${name}, fetched GB`] = ours.reduce((total, worker) => total + worker.downloaded_bytes, 0) / 1e9;
    } finally {
      await Promise.all(workers.map((worker) => worker.kill() && once(worker, "exit")));
    }
  }
  return costs;
}

const { bucket, prefix } = clusterSettings().place;
const nights: Record<string, number>[] = [];
for (const lights of LIGHTS) {
  const home = mkdtempSync(join(tmpdir(), "noxara-bench-"));
  process.env.NOXARA_S3_URL = `s3://${bucket}/${prefix}${basename(home)}`;
  const store = await openBucket(clusterSettings().place);
  try {
    await store.check();
    nights.push(await measureNight(home, lights));
  } finally {
    rmSync(home, { recursive: true, force: true });
    for await (const { name } of store.list("")) await store.remove(name);
  }
}
const growthOf = (name: string): number => nights[1][name] - nights[0][name];
console.log(`With ${LIGHTS.join(" and ")} lights, and for each further GB:`);
for (const name of Object.keys(nights[0])) {
  const figures = [...nights.map((night) => night[name]), growthOf(name) / growthOf("frames, GB")];
  console.log(name.padEnd(36) + figures.map((figure) => figure.toFixed(2).padStart(9)).join(""));
}
