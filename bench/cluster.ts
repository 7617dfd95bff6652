// What a run costs on a cluster, with two workers on this Linux machine: npm run bench:cluster -- [LIGHTS]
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
import { hashOfStack, type Measured, measureNoxara } from "./measured-run";

const NIGHT = { width: 3008, height: 3008, bayer: "RGGB", stars: 2000, hotPixels: 3000, ditherPx: 14 } as const;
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

const scratch = mkdtempSync(join(tmpdir(), "noxara-bench-"));
const { bucket, prefix } = clusterSettings().place;
process.env.NOXARA_S3_URL = `s3://${bucket}/${prefix}${basename(scratch)}`;
const store = await openBucket(clusterSettings().place);
const folder = join(scratch, "night");
try {
  await store.check();
  const lights = Number(process.argv.findLast((argument) => /^\d+$/.test(argument)) ?? 200);
  await simulateNight(folder, { ...NIGHT, lights, darks: 10, flats: 10, bias: 10, meridianFlipAt: lights >> 1 });
  const gigabytes = listInputFiles(folder).reduce((total, [, bytes]) => total + bytes, 0) / 1e9;
  const perGb = (amount: number): string => (amount / gigabytes).toFixed(2);
  const costOf = ({ seconds, cpuSeconds }: Measured): string =>
    `${seconds.toFixed(1)} s, and ${perGb(cpuSeconds)} processor seconds a GB`;
  const local = measureNoxara(folder, join(scratch, "local"), { NOXARA_REDIS_URL: "", NOXARA_S3_URL: "" });
  console.log(`${gigabytes.toFixed(1)} GB of frames, with no cluster: ${costOf(local)}`);

  for (const name of ["First run", "Frames already in the bucket"]) {
    const workers = await Promise.all([1, 2].map((index) => startWorker(join(scratch, `worker-${index}`))));
    try {
      const cpuSeconds = (): number => workers.reduce((total, worker) => total + cpuSecondsOf(worker), 0);
      const atStart = cpuSeconds();
      const run = measureNoxara(folder, join(scratch, "shared"));
      await sleep(REPORT_MS);
      const ours = (await readClusterStatus()).workers.filter(({ refusal }) => !refusal);
      const fetched = ours.reduce((total, worker) => total + worker.downloaded_bytes, 0) / 1e9;
      const bytes = hashOfStack(run) === hashOfStack(local) ? "the same" : "DIFFERENT";
      console.log(`${name}: ${costOf(run)} in the run's own process, with ${bytes} bytes`);
      console.log(
        `  Workers: ${perGb(cpuSeconds() - atStart)} processor seconds and ${perGb(fetched)} GB fetched a GB`,
      );
      console.log(`  Jobs: ${ours.map((worker) => worker.jobs_done).join(" and ")}`);
    } finally {
      await Promise.all(workers.map((worker) => worker.kill() && once(worker, "exit")));
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
  for await (const { name } of store.list("")) await store.remove(name);
}
