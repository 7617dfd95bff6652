import { Slider as Primitive } from "radix-ui";
import type { ReactNode } from "react";

type Props = {
  label: string;
  value: number;
  min: number;
  max: number;
  step: number;
  disabled?: boolean;
  onChange: (value: number) => void;
  /** When the handle is let go. */
  onCommit: (value: number) => void;
  /** After every drag, also one that ends where it began and so commits nothing. */
  onEnd?: () => void;
};

export function Slider({ label, value, onChange, onCommit, onEnd, ...rest }: Props): ReactNode {
  return (
    <Primitive.Root
      {...rest}
      value={[value]}
      onValueChange={([next]) => onChange(next)}
      onValueCommit={([next]) => onCommit(next)}
      onLostPointerCapture={onEnd}
      className="relative flex h-4 flex-1 cursor-pointer touch-none items-center select-none data-disabled:opacity-50"
    >
      <Primitive.Track className="relative h-0.75 flex-1 rounded-full bg-line-strong">
        <Primitive.Range className="absolute h-full rounded-full bg-accent/70" />
      </Primitive.Track>
      <Primitive.Thumb aria-label={label} className="block size-3 rounded-full bg-ink" />
    </Primitive.Root>
  );
}
