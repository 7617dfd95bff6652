import { spawn } from "node:child_process";
import { appendFileSync, cpSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { openBucket } from "../compute/cluster/bucket";
import { connectRedis } from "../compute/cluster/redis";
import { clusterSettings, queueName } from "../compute/cluster/settings";
import { readClusterStatus } from "../compute/cluster/status";
import { simulateNight } from "../frames/simulator/night";
import { packagePath } from "../paths";
import { createProject } from "../projects/create";
import { stackProject } from "../projects/test-projects";
import { listInputFiles } from "../workflow/keys";
import { cancelRun, startRun } from "../workflow/runs";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { freePort, HAS_REDIS, openDoor, startCluster, startRedis, startWorkerProcess } from "./test-cluster";
import { endingOf, hashesIn, NOXARA, runNoxara } from "./test-processes";

const SMALL = { width: 160, height: 128, stars: 40, lights: 4, darks: 2 };
const PATIENT = { timeout: 60_000, interval: 20 };

if (!HAS_REDIS) console.warn("The cluster's tests are skipped, because redis-server is not installed.");

/** A project that has been stacked on this machine, and a way to make copies of it that have not. */
async function prepare(night) {
  const [projects, folder] = [scratchStorage(), scratchFolder()];
  const [cluster] = await Promise.all([startCluster(), simulateNight(folder, night)]);
  const dir = join(projects, (await createProject({ folderPath: folder })).id);
  await stackProject(dir);
  for (const [name, value] of Object.entries(cluster.settings)) vi.stubEnv(name, value);
  function copy(name) {
    cpSync(dir, join(projects, name), {
      recursive: true,
      preserveTimestamps: true,
      filter: (path) => !path.endsWith("processed"),
    });
    return name;
  }
  vi.stubEnv("NOXARA_THREADS", "1");
  const results = (name) => hashesIn(join(projects, name, "processed"));
  return { ...cluster, projects, folder, copy, results, local: hashesIn(join(dir, "processed")) };
}

async function objectsIn(folder) {
  const names = [];
  for await (const { name } of (await openBucket({ bucket: "sky", prefix: "work/" })).list(folder)) names.push(name);
  return names;
}

async function workerBehindDoor(settings, more = {}) {
  const door = await openDoor(settings);
  return { door, ...(await startWorkerProcess({ ...settings, AWS_ENDPOINT_URL: door.url, ...more })) };
}

/** Resolves when a worker is in the middle of a job, where it then stays. */
function catchInMidJob({ door }) {
  return new Promise((resolve) => {
    door.intercept = (method, path) => {
      const isCaught = method === "GET" && path.includes("/frames/");
      if (isCaught) resolve();
      return isCaught;
    };
  });
}

describe.skipIf(!HAS_REDIS)("a cluster (needs redis-server)", { timeout: 180_000 }, () => {
  it("gives the local run's bytes from two workers, which fetch little, and uploads each frame once", async () => {
    const night = {
      width: 512,
      height: 384,
      bayer: "RGGB",
      lights: 8,
      darks: 4,
      flats: 3,
      bias: 2,
      hotPixels: 20,
      meridianFlipAt: 5,
      rotationDegPerFrame: 0.03,
    };
    const { settings, folder, copy, results, local } = await prepare(night);
    const workers = await Promise.all([workerBehindDoor(settings), workerBehindDoor(settings)]);
    const own = await openDoor(settings);
    const first = await runNoxara(["run", copy("first")], { AWS_ENDPOINT_URL: own.url });
    expect(first.code, first.stderr).toBe(0);
    expect(results("first")).toEqual(local);
    for (const worker of workers) expect(worker.output()).toMatch(/done in \d+ ms/);
    for (const task of ["measure", "combine"])
      expect(workers.map(({ output }) => output()).join()).toContain(`${task} `);
    const rawBytes = listInputFiles(folder).reduce((total, [, bytes]) => total + bytes, 0);
    const fetched = workers.flatMap(({ door }) => door.transfers).filter(({ method }) => method === "GET");
    expect(fetched.reduce((total, { bytes }) => total + bytes, 0) / rawBytes).toBeLessThan(3);
    expect(await objectsIn("runs/")).toEqual([]);
    expect((await readClusterStatus()).workers).toMatchObject([{ refusal: null }, { refusal: null }]);

    const uploads = () =>
      own.transfers.filter(({ method, path }) => method === "PUT" && path.includes("/frames/")).length;
    expect(uploads()).toBe(17);
    await runNoxara(["run", copy("second")], { AWS_ENDPOINT_URL: own.url });
    expect([uploads(), results("second")]).toEqual([17, local]);
  });

  it("ends in the same bytes when a worker is killed in mid-job, and when Redis restarts empty", async () => {
    const { settings, redis, redisPort, copy, results, local } = await prepare({ ...SMALL, rotationDegPerFrame: 20 });
    const doomed = await workerBehindDoor(settings);
    const running = runNoxara(["run", copy("killed")]);
    await catchInMidJob(doomed);
    const survivor = await workerBehindDoor(settings, { NOXARA_CACHE_MB: "1" });
    await doomed.kill();
    expect(await running).toMatchObject({ code: 0 });
    expect(results("killed")).toEqual(local);

    let restarted;
    survivor.door.intercept = (method) => {
      if (method === "PUT") restarted ??= redis.kill().then(() => startRedis(redisPort));
      return false;
    };
    const disturbed = await runNoxara(["run", copy("restarted")]);
    await restarted;
    expect(survivor.output()).toContain("Redis is back.");
    if (disturbed.code !== 0) expect(await runNoxara(["run", "restarted"])).toMatchObject({ code: 0 });
    expect(results("restarted")).toEqual(local);
  });

  it("cancels as a local run does, and sweeps up after a run that was killed", async () => {
    const { settings, projects, copy, results, local } = await prepare(SMALL);
    const worker = await workerBehindDoor(settings);
    const caught = catchInMidJob(worker);
    const { finished } = await startRun(join(projects, copy("cancelled")));
    await caught;
    await cancelRun(join(projects, "cancelled"));
    expect((await finished).status).toBe("cancelled");
    await expect.poll(worker.output, PATIENT).toContain("dropped, since the run has ended");

    worker.door.intercept = undefined;
    const killed = spawn(process.execPath, [NOXARA, "run", copy("killed")]);
    await expect.poll(() => objectsIn("runs/"), PATIENT).not.toEqual([]);
    killed.kill("SIGKILL");
    await endingOf(killed);
    const redis = await connectRedis(settings.NOXARA_REDIS_URL);
    onTestFinished(() => redis.disconnect());
    // As if its minute had passed.
    await redis.del(await redis.keys("noxara:run:*"));
    expect(await runNoxara(["run", "killed"])).toMatchObject({ code: 0 });
    expect(results("killed")).toEqual(local);
    expect(await objectsIn("runs/")).toEqual([]);
  });

  it("says plainly what is missing, and gives a worker of another version no work", async () => {
    const { settings, copy } = await prepare(SMALL);
    const other = scratchFolder();
    cpSync(packagePath("dist"), join(other, "dist"), {
      recursive: true,
      filter: (path) => !/handlers|tools|\.tmp$|\.mjs$/.test(basename(path)),
    });
    for (const name of ["package.json", "node_modules"]) symlinkSync(packagePath(name), join(other, name));
    appendFileSync(join(other, "dist", "worker.js"), "// Another version.\n");
    const stranger = await startWorkerProcess({ ...settings, NOXARA_ROOT: other });
    const port = await freePort();
    const cases = [
      [{}, /No worker can take this run\. .* runs another version of Noxara/],
      [
        { NOXARA_REDIS_URL: `redis://:secret@127.0.0.1:${port}` },
        new RegExp(`Redis at 127.0.0.1:${port} cannot be reached`),
      ],
      [{ AWS_ACCESS_KEY_ID: "wrong" }, /s3:\/\/sky\/work\/ refused access/],
      [{ NOXARA_S3_URL: "s3://nothing" }, /The bucket nothing does not exist/],
      [{ NOXARA_S3_URL: "" }, /needs both .* Set NOXARA_S3_URL/],
    ];
    const endings = await Promise.all(
      cases.map(([change], index) => runNoxara(["run", copy(`case_${index}`)], change)),
    );
    for (const [index, { code, stderr }] of endings.entries()) {
      const [, message] = cases[index];
      expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
      expect(stderr).not.toContain("secret");
    }
    expect(stranger.output()).not.toContain("of run");
  });

  it("refuses a job that names a local path, an unknown task or another version", async () => {
    const { settings } = await startCluster();
    for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
    onTestFinished(() => vi.unstubAllEnvs());
    const [worker, redis, { Queue }] = await Promise.all([
      startWorkerProcess(settings),
      connectRedis(settings.NOXARA_REDIS_URL),
      import("bullmq"),
    ]);
    const queue = new Queue(queueName(clusterSettings()), { connection: redis });
    onTestFinished(() => queue.close().then(() => redis.disconnect()));
    const layout = {
      path: join(scratchFolder({ "a.fits": "" }), "a.fits"),
      width: 8,
      height: 8,
      planes: 1,
      offset: 0,
      sample: "u8",
      scale: 1,
      zero: 0,
    };
    const input = {
      sources: [{ layout, bayer: null }],
      band: { x: 0, y: 0, width: 8, height: 8 },
      cellPx: 8,
      detection: { thresholdSigma: 5, binning: 2, limit: 1 },
    };
    const job = {
      engine: clusterSettings().engine,
      run: "0".repeat(16),
      unit: 0,
      task: "measure",
      input: JSON.stringify(input),
    };
    await redis.set(`noxara:run:${job.run}`, "");
    await queue.addBulk(
      [{}, { task: "thumbnail" }, { engine: "0" }, { code: "1" }].map((change) => ({
        name: "job",
        data: { ...job, ...change },
      })),
    );
    await expect.poll(() => queue.getFailedCount(), PATIENT).toBe(4);
    for (const cause of [
      "layout.path: expected a file in the bucket",
      'No task is named "thumbnail"',
      "another version",
      'Unrecognized key: "code"',
    ]) {
      expect(worker.output()).toContain(cause);
    }
  });
});
