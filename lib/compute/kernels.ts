/** Every argument is a number: an address in kernel memory, a stride in bytes, a count or a value. */
type Kernel = (...args: number[]) => number;

/** The exports of assembly/entry.ts, where each is documented. */
export type Kernels = { memory: WebAssembly.Memory } & Record<"copyRows" | "decode", Kernel>;
