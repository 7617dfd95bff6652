import clsx from "clsx";
import type { LucideIcon } from "lucide-react";
import { Slot } from "radix-ui";
import type { ComponentProps, ReactNode } from "react";
import { Spinner } from "./spinner";

const VARIANTS = {
  primary: "bg-accent text-on-accent not-disabled:hover:bg-accent/85",
  secondary: "border border-line-strong bg-raised not-disabled:hover:bg-line-strong/70",
  ghost: "text-muted not-disabled:hover:bg-raised not-disabled:hover:text-ink",
};

const SIZES = {
  small: "h-7 gap-1.5 px-2.5 text-xs",
  medium: "h-8 gap-2 px-3",
  large: "h-10 gap-2 px-4",
  icon: "size-7",
};

type Props = ComponentProps<"button"> & {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  icon?: LucideIcon;
  busy?: boolean;
  /** Styles the only child, such as a link, instead of rendering a button. */
  asChild?: boolean;
};

export function Button(props: Props): ReactNode {
  const { variant = "secondary", size = "medium", icon: Icon, busy, asChild, className, children, ...rest } = props;
  const Root = asChild ? Slot.Root : "button";
  return (
    <Root
      type={asChild ? undefined : "button"}
      {...rest}
      disabled={rest.disabled || busy}
      className={clsx(
        "inline-flex shrink-0 items-center justify-center rounded-md font-medium whitespace-nowrap transition-colors",
        busy ? "opacity-80" : "disabled:opacity-45",
        VARIANTS[variant],
        SIZES[size],
        className,
      )}
    >
      {busy ? <Spinner /> : Icon && <Icon aria-hidden className="size-3.5" />}
      <Slot.Slottable>{children}</Slot.Slottable>
    </Root>
  );
}
