import { useEffect, useEffectEvent, useRef, useState } from "react";

type Options<Value> = {
  disabled: boolean;
  onChange: (value: Value) => Promise<void>;
  /** While the control moves, and with undefined once its value is saved. */
  onDrag: (value: Value | undefined) => void;
};

export type Drag<Value> = {
  dragged?: Value;
  drag: (value: Value) => void;
  /** Saves the value, which stays in `dragged` meanwhile. */
  release: (value: Value) => Promise<void>;
  /** Saves what was last dragged to, unless that has been done. */
  save: () => void;
  /** Ends a drag that saves nothing. */
  end: () => void;
};

/** A value that is previewed while its control moves, and becomes one edit when that is let go. */
export function useDrag<Value>({ disabled, onChange, onDrag }: Options<Value>): Drag<Value> {
  const [dragged, setDragged] = useState<Value>();
  const latest = useRef<Value>(undefined);
  const saving = useRef(0);
  const isUnsaved = useRef(false);

  function drag(next: Value): void {
    latest.current = next;
    isUnsaved.current = true;
    setDragged(next);
    onDrag(next);
  }

  function letGo(): void {
    if (latest.current === undefined) return;
    latest.current = undefined;
    setDragged(undefined);
    onDrag(undefined);
  }

  async function release(next: Value): Promise<void> {
    isUnsaved.current = false;
    saving.current++;
    await onChange(next);
    saving.current--;
    if (latest.current === next) letGo();
  }

  function save(): void {
    if (isUnsaved.current && latest.current !== undefined) void release(latest.current);
  }

  // A drag is also cut off when its card closes, or a run begins.
  const abandon = useEffectEvent(letGo);
  // biome-ignore lint/correctness/useExhaustiveDependencies: it is the change of `disabled` that counts.
  useEffect(() => () => abandon(), [disabled]);

  return { dragged, drag, release, save, end: () => saving.current === 0 && letGo() };
}
