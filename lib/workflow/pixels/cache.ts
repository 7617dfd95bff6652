import { statSync } from "node:fs";

export type Cache<Value> = (key: string, make: () => Promise<Value>) => Promise<Value>;

/** Keeps the values used last, up to a total weight, and always the newest. A failure is not kept. */
export function createCache<Value>(limit: number, weigh: (value: Value) => number = () => 1): Cache<Value> {
  const values = new Map<string, Value>();
  return async (key, make) => {
    const value = values.get(key) ?? (await make());
    values.delete(key);
    values.set(key, value);
    let held = [...values.values()].reduce((total, each) => total + weigh(each), 0);
    for (const [oldest, each] of values) {
      if (held <= limit || oldest === key) break;
      held -= weigh(each);
      values.delete(oldest);
    }
    return value;
  };
}

/** Changes whenever the file is written or replaced. */
export function fileKey(path: string): string {
  const { ino, size, mtimeMs } = statSync(path);
  return `${path}:${ino}:${size}:${mtimeMs}`;
}

export function once<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Value | undefined;
  return async () => {
    made ??= await make();
    return made;
  };
}
