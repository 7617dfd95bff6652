import clsx from "clsx";
import { type ComponentProps, type ReactNode, useState } from "react";

export const CONTROL_STYLE =
  "rounded-md border border-line-strong bg-page placeholder:text-faint disabled:opacity-50 focus-visible:-outline-offset-1 aria-invalid:border-danger aria-invalid:outline-danger";

type Props = ComponentProps<"input"> & { compact?: boolean };

export function Input({ compact, className, ...rest }: Props): ReactNode {
  return (
    <input
      autoComplete="off"
      spellCheck={false}
      {...rest}
      className={clsx(CONTROL_STYLE, "min-w-0", compact ? "h-7 px-2 text-xs" : "h-9 px-3", className)}
    />
  );
}

type CommitProps = Omit<Props, "value"> & { value: string; onCommit: (text: string) => Promise<void> };

/** Hands over what was typed on Enter or on leaving, and then shows `value` again. Escape discards it. */
export function CommitInput({ value, onCommit, ...rest }: CommitProps): ReactNode {
  const [draft, setDraft] = useState<string>();
  async function commit(): Promise<void> {
    if (draft !== undefined && draft !== value) await onCommit(draft);
    setDraft((latest) => (latest === draft ? undefined : latest));
  }
  return (
    <Input
      compact
      {...rest}
      value={draft ?? value}
      onChange={(event) => setDraft(event.target.value)}
      onBlur={commit}
      onKeyDown={({ key }) => {
        if (key === "Enter") void commit();
        if (key === "Escape") setDraft(undefined);
      }}
    />
  );
}
