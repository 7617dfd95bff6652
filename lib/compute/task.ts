/** A kind of work that any thread can do. Its input is plain data: the names of files to read, or a tile of pixels. */
export type Task<Input, Output> = {
  name: string;
  run(input: Input): Output | Promise<Output>;
};

export type Executor = {
  /** How many units run at once. */
  slots: number;
  /** The pixel memory that one unit may hold. */
  memoryPerSlotBytes: number;
  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output>;
  close(): Promise<void>;
  /** Present where batches of units may go to other machines. */
  cluster?: {
    runAll<Input, Output>(
      task: Task<Input, Output>,
      inputs: Iterable<Input>,
      onResult: (output: Output, input: Input) => void,
    ): Promise<void>;
    /** The listener hears of work that brings no result yet, such as uploads. */
    watch(listener: (message: string) => void): void;
    /** Removes what the run has put on the cluster. Never rejects. */
    endRun(): Promise<void>;
  };
};

/** Runs each unit on the calling thread. */
export function createInlineExecutor(memoryPerSlotBytes: number = 256 * 2 ** 20): Executor {
  return { slots: 1, memoryPerSlotBytes, run: async (task, input) => task.run(input), close: async () => {} };
}

/** Runs every input, with few enough in flight that finished results do not pile up in memory. */
export async function runEach<Input, Output>(
  executor: Executor,
  task: Task<Input, Output>,
  inputs: Iterable<Input>,
  onResult: (output: Output, input: Input) => void,
): Promise<void> {
  if (executor.cluster) return executor.cluster.runAll(task, inputs, onResult);
  const queue = inputs[Symbol.iterator]();
  let failed = false;
  async function drain(): Promise<void> {
    try {
      for (let next = queue.next(); !next.done && !failed; next = queue.next()) {
        const output = await executor.run(task, next.value);
        if (!failed) onResult(output, next.value);
      }
    } catch (error) {
      failed = true;
      throw error;
    }
  }
  await Promise.all(Array.from({ length: executor.slots + 1 }, drain));
}
