export const POPOVER_STYLE =
  "z-50 flex max-h-[min(32rem,var(--radix-popover-content-available-height))] w-84 flex-col gap-2 rounded-lg border border-line-strong bg-card p-2 outline-none";
