import { ChevronsLeftRight } from "lucide-react";
import { Slider as Primitive } from "radix-ui";
import type { ReactNode } from "react";

type Props = { label: string; percent: number; onChange: (percent: number) => void };

/** An upright line across its positioned parent. Only the line takes the pointer. */
export function DividerSlider({ label, percent, onChange }: Props): ReactNode {
  return (
    <Primitive.Root
      value={[percent]}
      step={0.5}
      onValueChange={([next]) => onChange(next)}
      className="pointer-events-none absolute inset-0 touch-none select-none *:h-full"
    >
      {/* Radix moves a wider thumb inwards near the ends. */}
      <Primitive.Thumb
        aria-label={label}
        className="group pointer-events-auto block h-full w-px cursor-ew-resize outline-none"
      >
        <span className="absolute -left-2 flex h-full w-4 justify-center">
          <span className="w-px bg-ink/80" />
        </span>
        <span className="absolute top-1/2 grid size-7 -translate-1/2 place-items-center rounded-full border border-line-strong bg-raised outline-accent group-focus-visible:outline-2">
          <ChevronsLeftRight aria-hidden className="size-4" />
        </span>
      </Primitive.Thumb>
    </Primitive.Root>
  );
}
