import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { messageOf, NoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { packagePath } from "../paths";
import { storageFolder } from "../settings";
import { EXIT, tell } from "./output";

const HOST = "127.0.0.1";
const WEB_SOURCES = ["app", "components", "lib", "tools", "next.config.js", "package.json"];

async function checkPortFree(port: number): Promise<void> {
  const probe = createServer().listen(port, HOST);
  await once(probe, "listening").catch((error: unknown) => {
    const isTaken = systemCodeOf(error) === "EADDRINUSE";
    const cause = isTaken ? "is in use, perhaps by another Noxara" : `cannot be used (${messageOf(error)})`;
    throw new NoxaraError("conflict", `Port ${port} ${cause}. Choose another with --port.`);
  });
  await once(probe.close(), "close");
}

function changedSince(path: string, timeMs: number): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || /\.test\.tsx?$/.test(path)) return false;
  if (!stats.isDirectory()) return stats.mtimeMs > timeMs;
  return readdirSync(path).some((name) => changedSince(`${path}/${name}`, timeMs));
}

function needsBuild(): boolean {
  const marker = packagePath(process.env.NOXARA_BUILD_DIR || ".next", "BUILD_ID");
  if (!existsSync(marker)) return true;
  // An installed package's file times mean nothing.
  if (packagePath().split(/[\\/]/).includes("node_modules")) return false;
  return WEB_SOURCES.some((source) => changedSince(packagePath(source), statSync(marker).mtimeMs));
}

/** Runs Next.js to its end, with its output on standard error. Stopping this process stops it too. */
async function runNext(args: string[]): Promise<"done" | "stopped" | "failed"> {
  const next = createRequire(packagePath("package.json")).resolve("next/dist/bin/next");
  const child = spawn(process.execPath, [next, ...args], {
    cwd: packagePath(),
    stdio: ["ignore", process.stderr, process.stderr],
    // The server has another working folder, so a relative storage path is settled here.
    env: { ...process.env, NOXARA_ROOT: packagePath(), NOXARA_STORAGE: storageFolder(), NEXT_TELEMETRY_DISABLED: "1" },
  });
  let wasStopped = false;
  function stop(): void {
    wasStopped = true;
    child.kill();
    // Next.js waits for open connections, and a page's status stream never closes.
    setTimeout(() => child.kill("SIGKILL"), 1000).unref();
  }
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
  const [code] = await once(child, "exit");
  return wasStopped ? "stopped" : code === 0 ? "done" : "failed";
}

export async function serve({ port }: { port: number }): Promise<number> {
  await checkPortFree(port);
  if (needsBuild()) {
    tell("Building the app. This is needed once, and takes about a minute.");
    const outcome = await runNext(["build"]);
    if (outcome === "stopped") return EXIT.failure;
    if (outcome === "failed") throw new NoxaraError("failed", "The app could not be built. The cause is shown above.");
  }
  tell(`Noxara is starting at http://${HOST}:${port}, with its projects in ${storageFolder()}`);
  return (await runNext(["start", "-H", HOST, "-p", String(port)])) === "failed" ? EXIT.failure : EXIT.success;
}
