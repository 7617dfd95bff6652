import type { ReactNode } from "react";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { SettingRow } from "./setting-row";

type Props = {
  label: string;
  /** Undefined keeps the saved key, and empty removes it. */
  value?: string;
  hasKey: boolean;
  /** Shown while no key is saved. */
  placeholder?: string;
  onChange: (key?: string) => void;
};

export function KeyRow({
  label,
  value,
  hasKey,
  placeholder = "Only if the server asks for one",
  onChange,
}: Props): ReactNode {
  return (
    <SettingRow label={label} help="Kept on this computer, and sent only to that address.">
      {(id) => (
        <>
          <Input
            compact
            id={id}
            type="password"
            autoComplete="new-password"
            value={value ?? ""}
            placeholder={hasKey ? "Saved. Type to replace it" : placeholder}
            onChange={(event) => onChange(event.target.value || undefined)}
            className="flex-1"
          />
          {hasKey && (
            <Button size="small" onClick={() => onChange("")}>
              Remove
            </Button>
          )}
        </>
      )}
    </SettingRow>
  );
}
