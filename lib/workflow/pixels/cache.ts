import { statSync } from "node:fs";

export type Cache<Value> = (key: string, make: () => Promise<Value>) => Promise<Value>;

/** Keeps the values used last, up to a total weight, and always the newest. A failure is not kept. */
export function createCache<Value>(
  limit: number,
  weigh: (value: Value) => number = () => 1,
): Cache<Value> & { has(key: string): boolean } {
  const values = new Map<string, Value>();
  const get: Cache<Value> = async (key, make) => {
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
  return Object.assign(get, { has: (key: string) => values.has(key) });
}

/** Changes whenever the file is written or replaced. */
export function fileKey(path: string): string {
  const { ino, size, mtimeMs } = statSync(path);
  return `${path}:${ino}:${size}:${mtimeMs}`;
}

/** Keeps the first success, whatever later calls are given. */
export function once<Value, Given extends unknown[]>(
  make: (...given: Given) => Promise<Value>,
): (...given: Given) => Promise<Value> {
  let made: Value | undefined;
  return async (...given) => {
    made ??= await make(...given);
    return made;
  };
}
