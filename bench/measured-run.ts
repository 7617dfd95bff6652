// Runs a program as a whole process, and measures it from outside.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../lib/paths";

export type Measured = {
  seconds: number;
  cpuSeconds: number;
  peakMb: number;
  writtenMb: number;
  stdout: string;
  stderr: string;
};

/** Processor time, peak memory and bytes written need GNU time; without it they are NaN. */
const GNU_TIME =
  process.platform === "linux" && existsSync("/usr/bin/time") ? ["/usr/bin/time", "-f", "measured %M %O %U %S"] : [];

export function measureRun(command: string[], env: Record<string, string> = {}): Measured {
  const [program, ...rest] = [...GNU_TIME, ...command];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, rest, {
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}${stdout.slice(-2000)}`);
  const [, kilobytes, blocks, user, system] = /^measured (\d+) (\d+) (\S+) (\S+)$/m.exec(stderr) ?? [];
  return {
    seconds,
    cpuSeconds: Number(user) + Number(system),
    peakMb: Number(kilobytes) / 1024,
    writtenMb: Number(blocks) / 2048,
    stdout,
    stderr,
  };
}

/** `noxara process --until stack`, where the shell allows with at most 256 open files. */
export function measureNoxara(folder: string, storage: string, env: Record<string, string> = {}): Measured {
  const limited = process.platform === "win32" ? [] : ["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh"];
  const command = [process.execPath, packagePath("bin", "noxara.js"), "process", folder, "--until", "stack", "--json"];
  return measureRun([...limited, ...command], { NOXARA_STORAGE: storage, ...env });
}

export function hashOfStack({ stdout }: Measured): string {
  return createHash("sha256")
    .update(readFileSync(JSON.parse(stdout).stacks[0].path))
    .digest("hex");
}

export function describeRun({ seconds, peakMb, writtenMb }: Measured): string {
  return `${seconds.toFixed(1)} s, peak ${peakMb.toFixed(0)} MB, wrote ${writtenMb.toFixed(0)} MB`;
}
