// The web server's side of the pixel service.
import type { ChildProcess } from "node:child_process";
import { statSync } from "node:fs";
import { NoxaraError } from "../../errors";
import { launch, programPath } from "../execution/launch";
import { type PixelBody, type PixelQuery, type PixelReply, type PixelRequest, STOP } from "./schema";

/** Then the process ends, and gives its memory back. */
const IDLE_MS = 10 * 60_000;
const STOPPED: PixelReply = { code: "failed", message: "The pixel service stopped. Try again." };

type Job = { request: PixelRequest; signal?: AbortSignal; settle: (reply: PixelReply) => void };
type Running = { child: ChildProcess; builtAtMs?: number; settle?: Job["settle"] };
type Service = { jobs: Job[]; busy: boolean; inHand?: Job; running?: Running; idle?: NodeJS.Timeout };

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
  const builtAtMs = statSync(programPath("pixels"), { throwIfNoEntry: false })?.mtimeMs;
  if (service.running && service.running.builtAtMs === builtAtMs) return service.running;
  stop(service.running);
  const child = launch("pixels");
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

/** These follow a slider. */
function isUrgent({ request }: Job): boolean {
  return request.query.want === "preview" || request.query.want === "region";
}

function interrupt(job: Job): void {
  if (service.inHand === job) service.running?.child.send(STOP, () => {});
}

async function drain(): Promise<void> {
  service.busy = true;
  clearTimeout(service.idle);
  for (let job = service.jobs.shift(); job; job = service.jobs.shift()) {
    service.inHand = job;
    const reply = await ask(job).catch(() => STOPPED);
    service.inHand = undefined;
    const hasMadeWay = "code" in reply && reply.code === "cancelled" && !job.signal?.aborted;
    if (hasMadeWay) service.jobs.push(job);
    else job.settle(reply);
  }
  service.idle = setTimeout(() => stop(service.running), IDLE_MS).unref();
  service.busy = false;
}

/**
 * A slider's preview goes ahead of whatever waits, and a slower request in hand makes way for it and starts again
 * afterwards. One that was given up is dropped.
 */
export async function requestPixels(dir: string, query: PixelQuery, signal?: AbortSignal): Promise<PixelBody> {
  const reply = await new Promise<PixelReply>((settle) => {
    const job = { request: { dir, query }, signal, settle };
    signal?.addEventListener("abort", () => interrupt(job), { once: true });
    service.jobs[isUrgent(job) ? "unshift" : "push"](job);
    if (!service.busy) void drain();
    else if (isUrgent(job) && service.inHand && !isUrgent(service.inHand)) interrupt(service.inHand);
  });
  if ("body" in reply) return reply.body;
  throw new NoxaraError(reply.code, reply.message);
}
