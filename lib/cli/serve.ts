import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { hostname } from "node:os";
import { bracketed, isLoopback } from "../access/hosts";
import { accessToken } from "../access/token";
import { messageOf, NoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { isInstalled, packagePath } from "../paths";
import { storageFolder } from "../settings";
import { EXIT, tell } from "./output";

const HOST = "127.0.0.1";
const WEB_SOURCES = [
  "app",
  "components",
  "lib",
  "tools",
  "proxy.ts",
  "instrumentation.ts",
  "next.config.js",
  "package.json",
];

async function checkPortFree(port: number, host: string): Promise<void> {
  const probe = createServer().listen(port, host);
  await once(probe, "listening").catch((error: unknown) => {
    if (["EADDRNOTAVAIL", "ENOTFOUND", "EAI_AGAIN"].includes(systemCodeOf(error) ?? "")) {
      throw new NoxaraError("invalid", `--host: ${host} is no address of this machine. Give one, or 0.0.0.0 for all.`);
    }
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
  if (isInstalled()) return false;
  return WEB_SOURCES.some((source) => changedSince(packagePath(source), statSync(marker).mtimeMs));
}

/** Runs Next.js to its end, with its output on standard error. Stopping this process stops it too. */
async function runNext(args: string[], settings: Record<string, string> = {}): Promise<"done" | "stopped" | "failed"> {
  const next = createRequire(packagePath("package.json")).resolve("next/dist/bin/next");
  const child = spawn(process.execPath, [next, ...args], {
    cwd: packagePath(),
    // The channel closes even when this process is killed outright, and next.config.js then ends the child.
    stdio: ["ignore", process.stderr, process.stderr, "ipc"],
    // The server has another working folder, so a relative storage path is settled here.
    env: {
      ...process.env,
      ...settings,
      NOXARA_ROOT: packagePath(),
      NOXARA_STORAGE: storageFolder(),
      NEXT_TELEMETRY_DISABLED: "1",
    },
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

function announce(host: string, port: number, madeToken: string | undefined): void {
  const address = `http://${["0.0.0.0", "::"].includes(host) ? hostname() : bracketed(host)}:${port}`;
  tell(`Noxara is starting at ${address}, with its projects in ${storageFolder()}`);
  if (madeToken) tell(`Open ${address}/?token=${madeToken} to be let in. The link holds until Noxara stops.`);
  // The user's own token outlasts this run, so it stays out of logs.
  else if (accessToken()) tell(`To be let in, open ${address}/?token= followed by the value of NOXARA_TOKEN.`);
  if (!isLoopback(host)) tell("Whoever has the token can read this machine's folders, and it travels unencrypted.");
}

export async function serve({ port, host = HOST }: { port: number; host?: string }): Promise<number> {
  const madeToken = accessToken() || isLoopback(host) ? undefined : randomBytes(24).toString("base64url");
  await checkPortFree(port, host);
  if (needsBuild()) {
    tell("Building the app. This is needed once, and takes about a minute.");
    const outcome = await runNext(["build"]);
    if (outcome === "stopped") return EXIT.failure;
    if (outcome === "failed") throw new NoxaraError("failed", "The app could not be built. The cause is shown above.");
  }
  announce(host, port, madeToken);
  // Set even if empty, so that Next.js cannot take another from a .env file.
  const access = {
    NOXARA_TOKEN: madeToken ?? accessToken() ?? "",
    NOXARA_HOSTS: `${process.env.NOXARA_HOSTS ?? ""},${host}`,
  };
  return (await runNext(["start", "-H", host, "-p", String(port)], access)) === "failed" ? EXIT.failure : EXIT.success;
}
