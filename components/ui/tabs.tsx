import { Tabs as Primitive } from "radix-ui";
import type { ReactNode } from "react";

export const TAB_STYLE =
  "-mb-px h-8 border-b border-transparent text-xs font-medium text-faint hover:text-ink aria-selected:border-accent aria-selected:text-ink";

type Props = { label: string; tabs: { title: string; content: ReactNode }[] };

export function Tabs({ label, tabs }: Props): ReactNode {
  return (
    <Primitive.Root defaultValue={tabs[0]?.title}>
      <Primitive.List aria-label={label} className="flex gap-4 border-b px-3">
        {tabs.map(({ title }) => (
          <Primitive.Trigger key={title} value={title} className={TAB_STYLE}>
            {title}
          </Primitive.Trigger>
        ))}
      </Primitive.List>
      {tabs.map(({ title, content }) => (
        <Primitive.Content key={title} value={title} className="p-3">
          {content}
        </Primitive.Content>
      ))}
    </Primitive.Root>
  );
}
