import { Dialog as Primitive } from "radix-ui";
import { type ReactNode, type SyntheticEvent, useRef } from "react";
import { useAction } from "../../lib/client/use-action";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";

type Props = {
  verb: string;
  danger?: boolean;
  disabled?: boolean;
  work: () => Promise<void>;
  onDone?: () => void;
  children?: ReactNode;
};

/** The body of a dialog, which it closes once the work has succeeded. */
export function Confirmation({ verb, danger, disabled, work, onDone, children }: Props): ReactNode {
  const { busy, error, run } = useAction();
  const cancel = useRef<HTMLButtonElement>(null);
  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    void run(async () => {
      await work();
      cancel.current?.click();
      onDone?.();
    });
  }
  return (
    <form onSubmit={submit} className="grid gap-3">
      {children}
      <Notice severity="error">{error}</Notice>
      <div className="flex justify-end gap-2">
        <Primitive.Close asChild>
          <Button ref={cancel}>Cancel</Button>
        </Primitive.Close>
        <Button type="submit" variant="primary" busy={busy} disabled={disabled} className={danger ? "bg-danger!" : ""}>
          {verb}
        </Button>
      </div>
    </form>
  );
}
