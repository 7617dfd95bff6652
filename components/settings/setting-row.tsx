import { type ReactNode, useId } from "react";

type Props = { label: string; help?: ReactNode; children: (id: string) => ReactNode };

export function SettingRow({ label, help, children }: Props): ReactNode {
  const id = useId();
  return (
    <div className="grid items-center gap-x-6 gap-y-1.5 px-4 py-2.5 sm:grid-cols-[5fr_6fr]">
      <div>
        <label htmlFor={id} className="text-xs font-medium">
          {label}
        </label>
        {help && <p className="text-2xs text-faint wrap-anywhere">{help}</p>}
      </div>
      <div className="flex min-w-0 items-center justify-end gap-2">{children(id)}</div>
    </div>
  );
}
