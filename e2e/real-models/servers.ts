// Third-party model servers on loopback, each on one thread.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";
import { packagePath } from "../../lib/paths";
import { recordOutput } from "../harness/next";
import { CACHE, modelFolder, program, TOOL_MODEL } from "./install";

const PORT = Number(process.env.NOXARA_TEST_PORT || 3340);
const ORIGIN = `http://127.0.0.1:${PORT}`;
const STARTUP_MS = 10 * 60_000;

export const OLLAMA_MODEL = "smollm2:latest";
/** So that a run can be repeated, and a model that rambles ends. */
const OLLAMA_PARAMETERS = ["top_k 1", "num_thread 1", "num_predict 200", "num_ctx 4096", "stop <|im_end|>"];

export type RealServer = { url: string; stop(): Promise<void> };

/** One at a time, since they share a port. `sign` is what the server prints once it listens. */
async function start(name: string, args: string[], settings: object, sign: RegExp): Promise<RealServer> {
  // In a group of its own, since each runs its models in further processes.
  const child = spawn(program(name), args, { env: { ...process.env, ...settings }, detached: true });
  const output = recordOutput(child);
  const exited = once(child, "exit");
  const isOver = (): boolean => child.exitCode !== null || child.signalCode !== null;
  const kill = (): unknown => child.pid && !isOver() && process.kill(-child.pid, "SIGKILL");
  process.once("exit", kill);
  await vi.waitUntil(() => isOver() || sign.test(output()), { timeout: STARTUP_MS, interval: 200 });
  if (isOver()) throw new Error(`${name} did not start:\n${output()}`);
  return {
    url: `${ORIGIN}/v1`,
    async stop(): Promise<void> {
      kill();
      await exited;
    },
  };
}

/** The model's own chat template leaves tools out, so Ollama gets one in the format that the model was trained on. */
export async function startOllama(): Promise<RealServer> {
  const settings = { HOME: CACHE, OLLAMA_HOST: ORIGIN, OLLAMA_MODELS: join(CACHE, "ollama"), OLLAMA_NO_CLOUD: "1" };
  const server = await start("ollama", ["serve"], settings, /Listening on/);
  const ollama = (...args: string[]): Promise<unknown> =>
    promisify(execFile)(program("ollama"), args, { env: { ...process.env, ...settings }, maxBuffer: 2 ** 28 });
  const isQuantised = await ollama("show", OLLAMA_MODEL).then(
    () => true,
    () => false,
  );
  const recipe = [
    `FROM ${isQuantised ? OLLAMA_MODEL : modelFolder(TOOL_MODEL)}`,
    `TEMPLATE """${await readFile(packagePath("e2e/real-models/smollm2.template"), "utf8")}"""`,
    ...OLLAMA_PARAMETERS.map((parameter) => `PARAMETER ${parameter}`),
  ];
  const path = join(CACHE, "Modelfile");
  await writeFile(path, recipe.join("\n"));
  await ollama("create", OLLAMA_MODEL, "-f", path, ...(isQuantised ? [] : ["-q", "q4_K_M"])).catch(async (error) => {
    await server.stop();
    throw error;
  });
  return server;
}

export function startTransformers(...args: string[]): Promise<RealServer> {
  const options = [
    "--host",
    "127.0.0.1",
    "--port",
    String(PORT),
    "--device",
    "cpu",
    "--dtype",
    "float32",
    "--default-seed",
    "1",
  ];
  const settings = { OMP_NUM_THREADS: "1", MKL_NUM_THREADS: "1", HF_HUB_OFFLINE: "1" };
  return start("transformers", ["serve", ...options, ...args], settings, /Uvicorn running on/);
}
