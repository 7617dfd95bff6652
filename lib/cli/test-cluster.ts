// For tests: Redis, an S3 store and workers, each a process on loopback that ends with the test.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { packagePath } from "../paths";
import { scratchFolder } from "../workflow/test-support";
import { NOXARA } from "./test-processes";

export type Settings = Record<string, string>;
export type Running = { child: ChildProcess; output(): string; kill(): Promise<void> };
export type Transfer = { method: string; path: string; bytes: number };
/** Returning true holds the request back for ever. */
export type Door = { url: string; transfers: Transfer[]; intercept?: (method: string, path: string) => boolean };

export const HAS_REDIS = spawnSync("redis-server", ["--version"]).status === 0;

async function start(command: string, args: string[], ready: RegExp, settings: Settings = {}): Promise<Running> {
  const child = spawn(command, args, { env: { ...process.env, ...settings } });
  const exited = once(child, "exit");
  async function kill(): Promise<void> {
    child.kill("SIGKILL");
    await exited;
  }
  onTestFinished(kill);
  let output = "";
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk: Buffer) => {
        output += chunk;
        if (ready.test(output)) resolve();
      });
    }
    void exited.then(() => reject(new Error(`${command} ended: ${output}`)));
  });
  return { child, output: () => output, kill };
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

/** With no persistence, so that a restart loses every job. */
export function startRedis(port: number): Promise<Running> {
  return start(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", scratchFolder()],
    /Ready to accept/,
  );
}

/** The settings that lead to it. It has one bucket, named sky. */
export async function startStore(): Promise<Settings> {
  const port = await freePort();
  const program = ["--openssl-legacy-provider", packagePath("node_modules/s3rver/bin/s3rver.js")];
  const options = ["-d", scratchFolder(), "-a", "127.0.0.1", "-p", `${port}`, "--silent", "--configure-bucket", "sky"];
  await start(process.execPath, [...program, ...options], /listening on/);
  return {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_ENDPOINT_URL_S3: "",
    AWS_ACCESS_KEY_ID: "S3RVER",
    AWS_SECRET_ACCESS_KEY: "S3RVER",
    AWS_REGION: "us-east-1",
    AWS_EC2_METADATA_DISABLED: "true",
  };
}

/** A way to the store that counts what passes, so that a test need not take a worker's word for it. */
export async function openDoor(store: Settings): Promise<Door> {
  const server = createServer((incoming, answer) => {
    const { method = "", url = "", headers } = incoming;
    const transfer = { method, path: url.split("?")[0], bytes: 0 };
    if (door.intercept?.(method, transfer.path)) return;
    door.transfers.push(transfer);
    const count = (chunk: Buffer): void => void Object.assign(transfer, { bytes: transfer.bytes + chunk.length });
    const onward = request(store.AWS_ENDPOINT_URL + url, { method, headers }, (reply) => {
      reply.on("data", count).pipe(answer.writeHead(reply.statusCode ?? 500, reply.headers));
    });
    incoming.on("data", count).pipe(onward.on("error", () => answer.destroy()));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const door: Door = { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, transfers: [] };
  return door;
}

/** With storage of its own. */
export function startWorkerProcess(settings: Settings): Promise<Running> {
  return start(process.execPath, [NOXARA, "worker"], /is ready/, {
    NOXARA_STORAGE: scratchFolder(),
    NOXARA_THREADS: "1",
    ...settings,
  });
}

export async function startCluster(): Promise<{ settings: Settings; redis: Running; redisPort: number }> {
  const redisPort = await freePort();
  const [store, redis] = await Promise.all([startStore(), startRedis(redisPort)]);
  return {
    settings: { ...store, NOXARA_REDIS_URL: `redis://127.0.0.1:${redisPort}`, NOXARA_S3_URL: "s3://sky/work" },
    redis,
    redisPort,
  };
}
