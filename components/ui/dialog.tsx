import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import type { ReactNode } from "react";
import { Button } from "./button";

type Props = { trigger: ReactNode; title: string; description: string; wide?: boolean; children: ReactNode };

export function Dialog({ trigger, title, description, wide, children }: Props): ReactNode {
  return (
    <Primitive.Root>
      <Primitive.Trigger asChild>{trigger}</Primitive.Trigger>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 overflow-y-auto bg-stage/75 px-4 py-[6vh]">
          <Primitive.Content
            className={clsx(
              "relative mx-auto rounded-xl border border-line-strong bg-panel p-6 outline-none",
              wide ? "max-w-7xl" : "max-w-lg",
            )}
          >
            <Primitive.Title className="text-base font-semibold">{title}</Primitive.Title>
            <Primitive.Description className="mt-1 mb-5 text-muted">{description}</Primitive.Description>
            {children}
            <Primitive.Close asChild>
              <Button variant="ghost" size="icon" icon={X} aria-label="Close" className="absolute top-4 right-4" />
            </Primitive.Close>
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
