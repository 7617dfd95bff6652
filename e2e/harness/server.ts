import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFailed, onTestFinished, vi } from "vitest";
import { recordOutput, spawnNext } from "./next";

/** A folder that is removed when the test ends. */
export async function temporaryFolder(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "noxara-e2e-"));
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/**
 * Serves the app on a free loopback port, with empty storage, until the test ends. Returns its address.
 * NOXARA_E2E_URL names a running server to use instead, which spares the build while a test is written.
 */
export async function startApp(settings: Record<string, string> = {}): Promise<string> {
  if (process.env.NOXARA_E2E_URL && Object.keys(settings).length === 0) return process.env.NOXARA_E2E_URL;
  const storage = await temporaryFolder();
  const child = spawnNext(["start", "-H", "127.0.0.1", "--port", "0"], { NOXARA_STORAGE: storage, ...settings });
  return addressOf(child);
}

/** Waits until the server is ready, and ends it with the test. */
export function addressOf(child: ChildProcessWithoutNullStreams, signal: NodeJS.Signals = "SIGKILL"): Promise<string> {
  const exited = once(child, "exit");
  const output = recordOutput(child);
  onTestFailed(() => console.error(`The server printed:\n${output()}`));
  onTestFinished(async () => {
    // Asked politely, Next.js waits for open event streams.
    child.kill(signal);
    await exited;
  });
  return vi.waitFor(
    () => {
      const address = /(http:\/\/127\.0\.0\.1:\d+).*Ready/s.exec(output())?.[1];
      if (!address) throw new Error("The server did not start.");
      return address;
    },
    { timeout: 60_000 },
  );
}
