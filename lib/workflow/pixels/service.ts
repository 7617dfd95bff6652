import { type ChildProcess, spawn } from "node:child_process";
import { NoxaraError } from "../../errors";
import { packagePath } from "../../paths";
import type { PixelBody, PixelQuery, PixelReply } from "./schema";

const IDLE_MS = 120_000;

type Service = {
  child: ChildProcess;
  waiting: Map<number, (reply: PixelReply) => void>;
  sent: number;
  idle: NodeJS.Timeout;
};

// Kept on the global object, which outlives a hot reload.
const shared: typeof globalThis & { noxaraPixels?: Service } = globalThis;

function start(): Service {
  const child = spawn(process.execPath, [packagePath("dist", "pixels.js")], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    serialization: "advanced",
    env: { ...process.env, NOXARA_ROOT: packagePath() },
    windowsHide: true,
  });
  const service: Service = { child, waiting: new Map(), sent: 0, idle: setTimeout(end, IDLE_MS).unref() };
  function end(): void {
    if (shared.noxaraPixels === service) shared.noxaraPixels = undefined;
    child.kill();
    const message = "The pixel service stopped. Try again.";
    for (const [id, settle] of service.waiting) settle({ id, code: "failed", message });
  }
  child.on("message", (reply: PixelReply) => service.waiting.get(reply.id)?.(reply));
  child.on("error", end).on("exit", end);
  return service;
}

/** Asks the pixel service, and starts it if it is not running. */
export function requestPixels(dir: string, query: PixelQuery): Promise<PixelBody> {
  shared.noxaraPixels ??= start();
  const service = shared.noxaraPixels;
  const id = service.sent++;
  service.idle.refresh();
  return new Promise((resolve, reject) => {
    service.waiting.set(id, (reply) => {
      service.waiting.delete(id);
      if ("body" in reply) resolve(reply.body);
      else reject(new NoxaraError(reply.code, reply.message));
    });
    service.child.send({ id, dir, query });
  });
}
