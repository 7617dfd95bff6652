import clsx from "clsx";
import { Check, ChevronDown } from "lucide-react";
import { Select as Primitive } from "radix-ui";
import type { ComponentProps, ReactNode } from "react";
import { CONTROL_STYLE } from "./input";

type Props = ComponentProps<typeof Primitive.Trigger> & {
  value: string;
  options: { value: string; label: string }[];
  onValueChange: (value: string) => void;
};

export function Select({ value, options, onValueChange, disabled, className, ...rest }: Props): ReactNode {
  return (
    <Primitive.Root value={value} onValueChange={onValueChange} disabled={disabled}>
      <Primitive.Trigger
        {...rest}
        className={clsx(CONTROL_STYLE, "flex h-7 items-center justify-between gap-2 px-2 text-xs", className)}
      >
        <span className="truncate">
          <Primitive.Value />
        </span>
        <ChevronDown aria-hidden className="size-3.5 shrink-0 text-faint" />
      </Primitive.Trigger>
      <Primitive.Portal>
        <Primitive.Content
          position="popper"
          sideOffset={4}
          className="z-50 max-h-(--radix-select-content-available-height) min-w-(--radix-select-trigger-width) rounded-md border border-line-strong bg-raised p-1 text-xs"
        >
          <Primitive.Viewport>
            {options.map((option) => (
              <Primitive.Item
                key={option.value}
                value={option.value}
                className="flex h-7 cursor-pointer items-center justify-between gap-3 rounded px-2 outline-none data-highlighted:bg-line-strong"
              >
                <Primitive.ItemText>{option.label}</Primitive.ItemText>
                <Primitive.ItemIndicator>
                  <Check aria-hidden className="size-3.5 text-accent" />
                </Primitive.ItemIndicator>
              </Primitive.Item>
            ))}
          </Primitive.Viewport>
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
