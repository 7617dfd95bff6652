// The models that ship with Noxara. `training/` makes them.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { NoxaraError } from "../errors";
import { packagePath } from "../paths";

export type ModelName = "denoise" | "sharpen" | "starless" | "upscale" | "detector";

const hashes = new Map<ModelName, string>();

export function readWeights(model: ModelName): Buffer {
  const path = packagePath("data", "models", `${model}.onnx`);
  try {
    return readFileSync(path);
  } catch {
    throw new NoxaraError("failed", `The model ${path} cannot be read. Install Noxara again.`);
  }
}

export function weightsHash(model: ModelName): string {
  const hash = hashes.get(model) ?? createHash("sha256").update(readWeights(model)).digest("hex").slice(0, 12);
  hashes.set(model, hash);
  return hash;
}
