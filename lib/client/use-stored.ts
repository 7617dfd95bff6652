import { useState } from "react";
import type { z } from "zod";

function read<Value>(key: string, schema: z.ZodType<Value>): Value | undefined {
  try {
    return schema.parse(JSON.parse(localStorage.getItem(key) ?? ""));
  } catch {
    return undefined;
  }
}

/** State that outlasts its component and a reload. Undefined forgets it. */
export function useStored<Value>(key: string, schema: z.ZodType<Value>): [Value | undefined, (value?: Value) => void] {
  const [value, setValue] = useState(() => read(key, schema));
  function store(next?: Value): void {
    setValue(next);
    try {
      if (next === undefined) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify(next));
    } catch {
      // A browser that stores nothing still has the value until the page is left.
    }
  }
  return [value, store];
}
