import { move, transferableSymbol, valueSymbol } from "piscina";
import { type ErrorCode, isNoxaraError } from "../errors";
import type { Task } from "./task";

export type Unit = { name: string; input: unknown };
export type Reply<Output> = { output: Output } | { failure: { code: ErrorCode; message: string } };

/** The buffers of an output's typed-array fields, which are handed over rather than copied. */
function buffersOf(output: unknown): ArrayBufferLike[] {
  if (typeof output !== "object" || output === null) return [];
  if (Array.isArray(output)) return [...new Set(output.flatMap(buffersOf))];
  const views = Object.values(output).filter((value) => ArrayBuffer.isView(value) && !Buffer.isBuffer(value));
  return [...new Set(views.map((view) => view.buffer))].filter((buffer) => buffer instanceof ArrayBuffer);
}

type AnyTask = Task<unknown, unknown>;

/** The worker thread's side of the pool. `findOther` is asked for a task that is not in the list. */
export function serveTasks(
  tasks: AnyTask[],
  findOther?: (name: string) => Promise<AnyTask | undefined>,
): (unit: Unit) => Promise<unknown> {
  return async ({ name, input }) => {
    const task = tasks.find((candidate) => candidate.name === name) ?? (await findOther?.(name));
    if (!task) throw new Error(`No task is named ${name}.`);
    try {
      const output = await task.run(input);
      return move({ [transferableSymbol]: buffersOf(output), [valueSymbol]: { output } });
    } catch (error) {
      if (isNoxaraError(error)) return { failure: { code: error.code, message: error.message } };
      throw error;
    }
  };
}
