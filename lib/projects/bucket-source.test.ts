import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { eachAtOnce } from "../at-once";
import { openDoor, startStore } from "../cli/test-cluster";
import { hashesIn } from "../cli/test-processes";
import { openBucket } from "../compute/cluster/bucket";
import { simulateNight } from "../frames/simulator/night";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { fetchFromBucket } from "./bucket-source";
import { createProject } from "./create";

it("makes a project from a prefix that takes two pages to list, and fetches no frame twice", async () => {
  const [projects, folder, store] = [scratchStorage(), scratchFolder(), await startStore()];
  for (const [name, value] of Object.entries(store)) vi.stubEnv(name, value);
  await simulateNight(folder, { width: 48, height: 32, stars: 3, lights: 3, darks: 2 });
  const bucket = await openBucket({ bucket: "sky", prefix: "M 42/" });
  const frames = Object.keys(hashesIn(folder)).map((name) => name.slice(1));
  for (const name of frames) await bucket.write(name, readFileSync(join(folder, name)));
  await bucket.write("a\\b.fits", Buffer.from("a"));
  await eachAtOnce(Array.from({ length: 1000 }), (_, index) => bucket.write(`${index}.txt`, Buffer.from("a")));

  const door = await openDoor(store);
  vi.stubEnv("AWS_ENDPOINT_URL", door.url);
  const fetched = await fetchFromBucket("s3://sky/M 42");
  expect(hashesIn(fetched)).toEqual(hashesIn(folder));
  const project = await createProject({ folderPath: "s3://sky/M 42/" });
  expect(project).toMatchObject({ source_folder: "s3://sky/M 42/", file_summary: { lights: 3, darks: 2 } });
  expect(project.skipped).toMatchObject([{ reason: expect.stringContaining("cannot be a file's") }]);
  expect(door.transfers.filter(({ path }) => path.endsWith(".fits"))).toHaveLength(5);
  expect([readdirSync(join(projects, project.id, "raw/lights")).length, existsSync(fetched)]).toEqual([3, false]);

  await expect(createProject({ folderPath: "s3://sky/M 43" })).rejects.toThrow("s3://sky/M 43/ holds no frames");
  await expect(createProject({ folderPath: "s3://" })).rejects.toThrow("folder_path: expected s3://bucket/prefix");
});
