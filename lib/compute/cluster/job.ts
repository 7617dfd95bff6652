// What travels between the run and its workers. A job names a task and objects in the bucket, and nothing else.
import { z } from "zod";
import type { Executor, Task } from "../task";
import type { ByteRange } from "./bucket";

/** A file is stored in pieces of this size, so that an upload resumes on any store, with or without multipart. */
export const PIECE_BYTES = 32 * 2 ** 20;

/** The fields of a task's input that name a file. */
export const FILE_FIELDS = ["path", "defects"];

/** Where the object lies, its SHA-256 and its size. A raw frame stays in the bucket; what a run made goes with it. */
export const fileNameSchema = z
  .string()
  .regex(/^(frames|run)\/[0-9a-f]{64}-\d{1,15}$/, "expected a file in the bucket");

export const jobSchema = z.strictObject({
  engine: z.string(),
  run: z.string().regex(/^[0-9a-f]{16}$/),
  unit: z.number().int().min(0),
  task: z.string(),
  /** Null where it is too large for Redis, and lies in the bucket. */
  input: z.string().nullable(),
});
export type JobData = z.infer<typeof jobSchema>;

/** `output` is null if the worker found the run gone. */
export const answerSchema = z.object({
  unit: z.number().int(),
  output: z
    .string()
    .regex(/^\d+-[0-9a-f]{8}$/)
    .nullable(),
});
export type Answer = z.infer<typeof answerSchema>;

export type FileRead = { file: string; ranges: ByteRange[] };

/** What the cluster must know of a task beyond its code. */
export type RemoteTask<Input = unknown, Output = unknown> = {
  task: Task<Input, Output>;
  /** Strict, and with `fileNameSchema` for every field that names a file. */
  inputSchema: z.ZodType<Input>;
  outputSchema(input: Input): z.ZodType<Output>;
  /** Every byte that the task may read. */
  reads(input: Input): FileRead[];
  /** For a unit that a worker divides among its threads, by its own memory. */
  spread?(input: Input, executor: Executor): Promise<Output>;
};

export function runFolder(run: string): string {
  return `runs/${run}/`;
}

export function sizeOfFile(file: string): number {
  return Number(file.slice(file.lastIndexOf("-") + 1));
}

export function pieceName(file: string, piece: number, run: string): string {
  const [home, hash] = file.split(/[/-]/);
  return `${home === "run" ? runFolder(run) : "frames/"}${hash}${piece > 0 ? `.${piece}` : ""}`;
}
