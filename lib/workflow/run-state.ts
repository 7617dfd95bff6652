// What a run shares with other processes: that it is alive, how far it is, and a request to stop.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { z } from "zod";
import { systemCodeOf } from "../file-error";
import { diskPath } from "../paths";
import { keepInProject } from "../project-bounds";
import { isBeforeBoot } from "./durability";

const TICK_MS = 100;
const HEARTBEAT_MS = 2000;
/** A process id is reused in time, so it proves life only together with a heartbeat younger than this. */
const SILENCE_MS = 60_000;

const runStateSchema = z.object({
  pid: z.number().int().positive(),
  host: z.string(),
  heartbeat_ms: z.number(),
  step_id: z.string().nullable(),
  progress: z.number(),
  message: z.string().optional(),
});
export type RunState = z.infer<typeof runStateSchema>;
export type Progress = Pick<RunState, "step_id" | "progress" | "message">;

function runFile(dir: string, name: string = "."): string {
  return diskPath(dir, ".run", name);
}

export function readRunState(dir: string): RunState | undefined {
  try {
    return runStateSchema.parse(JSON.parse(readFileSync(runFile(dir, "state.json"), "utf8")));
  } catch {
    return undefined;
  }
}

/** A killed process keeps its id until its parent collects it, which in a container may be never. */
function isZombie(pid: number): boolean {
  try {
    return process.platform === "linux" && /\) Z [^)]*$/.test(readFileSync(diskPath(`/proc/${pid}/stat`), "utf8"));
  } catch {
    return false;
  }
}

export function processExists(pid: number): boolean {
  try {
    return process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return systemCodeOf(error) === "EPERM";
  }
}

export function isRunAlive(dir: string): boolean {
  const state = readRunState(dir);
  if (!state || Date.now() - state.heartbeat_ms > SILENCE_MS) return false;
  return state.host !== hostname() || (!isBeforeBoot(state.heartbeat_ms) && processExists(state.pid));
}

export function requestCancel(dir: string): void {
  keepInProject(runFile(dir, "cancel"));
  mkdirSync(runFile(dir), { recursive: true });
  writeFileSync(runFile(dir, "cancel"), "");
}

export function isCancelRequested(dir: string): boolean {
  return existsSync(runFile(dir, "cancel"));
}

export type Presence = { report(progress: Progress): void; end(): void };

/** Marks this process as the project's runner. Call it while holding the workflow's lock. */
export function announceRun(dir: string, onCancel: () => void): Presence {
  let latest: Progress = { step_id: null, progress: 0 };
  let written = latest;
  let writtenAt = 0;
  function write(): void {
    written = latest;
    writtenAt = Date.now();
    const state: RunState = { pid: process.pid, host: hostname(), heartbeat_ms: writtenAt, ...latest };
    writeFileSync(runFile(dir, "state.tmp"), JSON.stringify(state));
    renameSync(runFile(dir, "state.tmp"), runFile(dir, "state.json"));
  }
  function tick(): void {
    if (isCancelRequested(dir)) onCancel();
    try {
      if (latest !== written || Date.now() - writtenAt >= HEARTBEAT_MS) write();
    } catch {
      // Progress is not worth a run. A full disk is reported by the step that meets it.
    }
  }
  rmSync(runFile(dir), { recursive: true, force: true });
  mkdirSync(runFile(dir));
  write();
  const timer = setInterval(tick, TICK_MS);
  return {
    report(progress): void {
      latest = progress;
      // The timer cannot fire while a module computes on this thread, as one does where there is no host.
      if (Date.now() - writtenAt >= TICK_MS) tick();
    },
    end: () => clearInterval(timer),
  };
}
