// Times each learned step, from file to file, on 9 megapixels of colour: npm run bench:learned
// NOXARA_RUNTIME=wasm times them without the native runtime.
import { timeSteps } from "./finishing-night";

const { steps, threads } = await timeSteps("basic", ["deconvolve", "denoise", "separate_stars", "upscale"]);
for (const { name, decisions = [], execution_time_ms: ms = 0 } of steps) {
  const runtime = decisions.find(({ parameter }) => parameter === "learned_model")?.evidence.runtime;
  if (runtime) console.log(`${name}: ${(ms / 1000).toFixed(1)} s with ${runtime}, on ${threads} threads`);
}
