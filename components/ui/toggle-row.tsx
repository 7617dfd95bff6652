import clsx from "clsx";
import type { ReactNode } from "react";
import { Button } from "./button";

type Props = { label: string; names: string[]; chosen: string; onChoose: (name: string) => void; className?: string };

/** A row of buttons, of which one is pressed. */
export function ToggleRow({ label, names, chosen, onChoose, className }: Props): ReactNode {
  return (
    <fieldset aria-label={label} className={clsx("flex flex-wrap gap-1", className)}>
      {names.map((name) => (
        <Button
          key={name}
          variant="ghost"
          size="small"
          aria-pressed={name === chosen}
          onClick={() => onChoose(name)}
          className="aria-pressed:bg-raised aria-pressed:text-accent"
        >
          {name}
        </Button>
      ))}
    </fieldset>
  );
}
