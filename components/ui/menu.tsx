import { Ellipsis, type LucideIcon } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import type { ReactNode } from "react";
import { Button } from "./button";

export type MenuItem = { label: string; icon: LucideIcon; shortcut?: string; disabled?: boolean; onSelect: () => void };

export function Menu({ label, items }: { label: string; items: MenuItem[] }): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        <Button variant="ghost" size="icon" icon={Ellipsis} aria-label={label} className="relative -my-1 -mr-1.5" />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          className="z-50 min-w-44 rounded-md border border-line-strong bg-raised p-1 text-xs"
        >
          {items.map(({ label: text, icon: Icon, shortcut, ...item }) => (
            <DropdownMenu.Item
              key={text}
              {...item}
              className="flex h-7 cursor-pointer items-center gap-2 rounded px-2 outline-none data-disabled:opacity-45 data-highlighted:bg-line-strong"
            >
              <Icon aria-hidden className="size-3.5 text-muted" />
              {text}
              <span aria-hidden className="ml-auto pl-3 text-muted">
                {shortcut}
              </span>
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
