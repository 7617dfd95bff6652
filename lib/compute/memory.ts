import { readFileSync } from "node:fs";
import { NoxaraError } from "../errors";
import { packagePath } from "../paths";
import type { Kernels } from "./kernels";

const PAGE_BYTES = 65536;
/** Kernels work on whole vectors, so they may touch a little beyond a buffer's end. */
const SLACK_BYTES = 128;
/** Past the kernels' own constants. */
const HEAP_START = 2 * PAGE_BYTES;
const HEAP_LIMIT = 2 ** 32 - PAGE_BYTES;

let instance: Kernels | undefined;
let heap = new ArrayBuffer(0);
let top = HEAP_START;

/** This thread's SIMD kernels. They take addresses from `allocate`. */
export function kernels(): Kernels {
  if (!instance) {
    const compiled = new WebAssembly.Module(readFileSync(packagePath("dist", "kernels.wasm")));
    instance = new WebAssembly.Instance(compiled).exports as Kernels;
  }
  return instance;
}

/** Reserves kernel memory, not cleared, until the enclosing `withScratch` ends. Earlier views may go stale. */
export function allocate(bytes: number): number {
  const address = top;
  const end = address + Math.ceil((bytes + SLACK_BYTES) / 64) * 64;
  if (end > HEAP_LIMIT) throw new NoxaraError("failed", "This step needs more than 4 GB on one thread.");
  if (end > heap.byteLength) {
    const { memory } = kernels();
    const wanted = Math.min(HEAP_LIMIT, Math.max(end, 1.5 * heap.byteLength));
    memory.grow(Math.max(0, Math.ceil((wanted - memory.buffer.byteLength) / PAGE_BYTES)));
    heap = memory.buffer;
  }
  top = end;
  return address;
}

/** Runs synchronous work, then frees what it allocated. The memory is reused, which spares page faults. */
export function withScratch<Result>(work: () => Result): Result {
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

export function floatsAt(address: number, count: number): Float32Array {
  return new Float32Array(heap, address, count);
}

export function integersAt(address: number, count: number): Int32Array {
  return new Int32Array(heap, address, count);
}

export function bytesAt(address: number, count: number): Uint8Array {
  return new Uint8Array(heap, address, count);
}

export function copyIn(values: Float32Array | Int32Array | Uint8Array): number {
  const address = allocate(values.byteLength);
  bytesAt(address, values.byteLength).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  return address;
}
