// Runs a model on the calling thread, with the fastest runtime that works. The pool supplies the parallelism, so each
// session has one thread, and a result does not depend on how many there are.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Onnx from "onnxruntime-web";
import { messageOf, NoxaraError } from "../errors";
import type { Image } from "../formats/image";
import { packagePath } from "../paths";
import { runtimeSetting } from "../settings";
import { type ModelName, readWeights } from "./weights";

export const PROVIDERS = {
  cuda: "the GPU (CUDA)",
  dml: "the GPU (DirectML)",
  coreml: "Core ML",
  cpu: "the CPU",
  wasm: "the CPU (WebAssembly)",
};
export type Provider = keyof typeof PROVIDERS;

export type Inference = ((input: Image) => Promise<Image>) & { release?(): Promise<void> };
export type Opener = (model: ModelName, provider: Provider) => Promise<Inference>;
export type Runner = (model: ModelName, input: Image) => Promise<{ output: Image; provider: Provider }>;

function gpuProviders(): Provider[] {
  if (process.platform === "win32") return ["dml"];
  if (process.platform === "darwin") return ["coreml"];
  return existsSync("/dev/nvidia0") ? ["cuda"] : [];
}

export function providersToTry(): Provider[] {
  const setting = runtimeSetting();
  return setting === "wasm" ? ["wasm"] : [...(setting === "auto" ? gpuProviders() : []), "cpu", "wasm"];
}

const openSession: Opener = async (model, provider) => {
  // Out of the bundlers' sight, since the native package may be absent.
  const load = createRequire(packagePath("package.json"));
  const onnx: typeof Onnx = load(`onnxruntime-${provider === "wasm" ? "web" : "node"}`);
  onnx.env.wasm.numThreads = 1;
  const session = await onnx.InferenceSession.create(readWeights(model), {
    executionProviders: [provider],
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
    enableMemPattern: false,
    logSeverityLevel: 4,
  });
  const infer: Inference = async ({ width, height, planes, data }) => {
    const { result } = await session.run({ image: new onnx.Tensor("float32", data, [1, planes, height, width]) });
    return { planes: result.dims[1], height: result.dims[2], width: result.dims[3], data: result.data as Float32Array };
  };
  return Object.assign(infer, { release: () => session.release() });
};

/** A provider that fails, at the start or in mid-run, is not asked again. */
export function createRunner(open: Opener, providers: () => Provider[]): Runner {
  const sessions = new Map<string, Promise<Inference>>();
  const failures = new Map<Provider, string>();
  /** A session keeps the memory of its largest tile, so only one is open at a time. */
  async function releaseAll(): Promise<void> {
    for (const session of sessions.values()) await (await session).release?.();
    sessions.clear();
  }
  async function run(model: ModelName, input: Image): ReturnType<Runner> {
    const all = providers();
    for (const provider of all.filter((each) => !failures.has(each) || each === all.at(-1))) {
      const key = `${model} ${provider}`;
      if (!sessions.has(key)) await releaseAll();
      const session = sessions.get(key) ?? open(model, provider);
      sessions.set(key, session);
      try {
        return { output: await (await session)(input), provider };
      } catch (error) {
        sessions.delete(key);
        if (error instanceof NoxaraError) throw error;
        failures.set(provider, messageOf(error).split("\n")[0]);
      }
    }
    const causes = [...failures].map(([provider, cause]) => `On ${PROVIDERS[provider]}: ${cause}`);
    throw new NoxaraError("failed", `The ${model} model could not run. ${causes.join(" ")}`);
  }
  // The WebAssembly runtime takes one input at a time.
  let last: Promise<unknown> = Promise.resolve();
  return (model, input) => {
    const result = last.then(() => run(model, input));
    last = result.catch(() => {});
    return result;
  };
}

export const runModel: Runner = createRunner(openSession, providersToTry);
