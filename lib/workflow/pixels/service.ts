// The web server's side of the pixel service.
import { type ChildProcess, spawn } from "node:child_process";
import { statSync } from "node:fs";
import { NoxaraError } from "../../errors";
import { packagePath } from "../../paths";
import type { PixelBody, PixelQuery, PixelReply, PixelRequest } from "./schema";

/** Then the process ends, and gives its memory back. */
const IDLE_MS = 10 * 60_000;
const STOPPED: PixelReply = { code: "failed", message: "The pixel service stopped. Try again." };

type Job = { request: PixelRequest; signal?: AbortSignal; settle: (reply: PixelReply) => void };
type Running = { child: ChildProcess; builtAtMs?: number; settle?: Job["settle"] };
type Service = { jobs: Job[]; busy: boolean; running?: Running; idle?: NodeJS.Timeout };

// Kept on the global object, which outlives a hot reload.
const shared: typeof globalThis & { noxaraPixelService?: Service } = globalThis;
shared.noxaraPixelService ??= { jobs: [], busy: false };
const service = shared.noxaraPixelService;

function stop(running: Running | undefined): void {
  if (service.running === running) service.running = undefined;
  running?.child.kill();
  running?.settle?.(STOPPED);
}

/** Starts the process, or starts it again if the engine was rebuilt under it. */
function currentProcess(): Running {
  const script = packagePath("dist", "pixels.js");
  const builtAtMs = statSync(script, { throwIfNoEntry: false })?.mtimeMs;
  if (service.running && service.running.builtAtMs === builtAtMs) return service.running;
  stop(service.running);
  const child = spawn(process.execPath, [script], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    serialization: "advanced",
    env: { ...process.env, NOXARA_ROOT: packagePath() },
    windowsHide: true,
  });
  const running: Running = { child, builtAtMs };
  child.on("message", (reply: PixelReply) => running.settle?.(reply));
  child.on("error", () => stop(running)).on("exit", () => stop(running));
  service.running = running;
  return running;
}

function ask({ request, signal }: Job): Promise<PixelReply> {
  return new Promise((settle) => {
    if (signal?.aborted) return settle({ code: "cancelled", message: "The picture is no longer wanted." });
    const running = currentProcess();
    running.settle = settle;
    running.child.send(request);
  });
}

async function drain(): Promise<void> {
  service.busy = true;
  clearTimeout(service.idle);
  for (let job = service.jobs.shift(); job; job = service.jobs.shift()) job.settle(await ask(job).catch(() => STOPPED));
  service.idle = setTimeout(() => stop(service.running), IDLE_MS).unref();
  service.busy = false;
}

/** A slider's preview goes ahead of whatever waits, and a request that was given up is never worked on. */
export async function requestPixels(dir: string, query: PixelQuery, signal?: AbortSignal): Promise<PixelBody> {
  const reply = await new Promise<PixelReply>((settle) => {
    service.jobs[query.want === "preview" ? "unshift" : "push"]({ request: { dir, query }, signal, settle });
    if (!service.busy) void drain();
  });
  if ("body" in reply) return reply.body;
  throw new NoxaraError(reply.code, reply.message);
}
