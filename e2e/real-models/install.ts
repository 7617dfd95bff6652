// Installs the servers and downloads the models, each once, into a folder of their own.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";

export const CACHE = process.env.NOXARA_TEST_MODELS || join(homedir(), ".cache", "noxara-test-models");
const PROGRAMS = join(CACHE, "programs");

/** The smallest of its family that was trained to call tools. */
export const TOOL_MODEL = "HuggingFaceTB/SmolLM2-1.7B-Instruct";
export const TINY_MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct";
export const SPEECH_MODEL = "openai/whisper-base";

const CONDA_PACKAGES = ["python=3.12", "pip", "ollama=0.24.0=cpu*", "pytorch-cpu"];
const PYTHON_PACKAGES = ["transformers[serving]==5.27.1", "librosa", "python-multipart", "requests", "pillow"];
const MODEL_FILES = ["*.json", "merges.txt", "model.safetensors"];

export function program(name: string): string {
  return join(PROGRAMS, "bin", name);
}

export function modelFolder(name: string): string {
  return join(CACHE, "models", basename(name));
}

/** A step that was cut short leaves no mark, and is taken again. */
function once(mark: string, command: string, args: string[]): void {
  const path = join(CACHE, `${mark}.done`);
  if (existsSync(path)) return;
  execFileSync(command, args, { stdio: "inherit" });
  writeFileSync(path, "");
}

export default function install(): void {
  const missing = ["micromamba", "espeak-ng"].filter((name) => spawnSync(name, ["--version"]).error);
  if (missing.length > 0) throw new Error(`These tests need ${missing.join(" and ")} on PATH.`);
  mkdirSync(CACHE, { recursive: true });
  once("conda", "micromamba", ["create", "-y", "-q", "-p", PROGRAMS, "-c", "conda-forge", ...CONDA_PACKAGES]);
  once("pip", program("pip"), ["install", "-q", ...PYTHON_PACKAGES]);
  const files = MODEL_FILES.flatMap((pattern) => ["--include", pattern]);
  for (const name of [TOOL_MODEL, TINY_MODEL, SPEECH_MODEL]) {
    once(basename(name), program("hf"), ["download", name, ...files, "--local-dir", modelFolder(name)]);
  }
}
