import { FolderSearch, MessageSquareText, Workflow } from "lucide-react";
import type { ReactNode } from "react";
import { NewProjectActions } from "./new-project-actions";

const STAGES = [
  { icon: FolderSearch, title: "Point at a folder", text: "Lights, darks, flats and bias frames are sorted for you." },
  { icon: Workflow, title: "See every choice", text: "Each step says what it decided, and from which measurements." },
  { icon: MessageSquareText, title: "Ask for changes", text: "Say what you want in chat, or set any value by hand." },
];

/** What the project list shows while it is empty. */
export function Welcome(): ReactNode {
  return (
    <div className="flex flex-1 flex-col items-center justify-center bg-radial-[70%_60%_at_50%_0%] from-accent/12 to-transparent px-8 py-12">
      <p className="eyebrow">No projects yet</p>
      <h1 className="mt-3 max-w-xl text-center text-4xl font-semibold tracking-tight text-balance">
        From a night of raw frames to a finished picture
      </h1>
      <p className="mt-4 mb-8 max-w-md text-center text-base text-balance text-muted">
        Start with your own frames, or with a simulated night if you have none to hand.
      </p>
      <NewProjectActions size="large" />
      <ol className="mt-16 grid max-w-3xl gap-8 border-t pt-8 sm:grid-cols-3">
        {STAGES.map(({ icon: Icon, title, text }) => (
          <li key={title}>
            <h2 className="flex items-center gap-2 font-medium">
              <Icon aria-hidden className="size-4 text-accent" strokeWidth={1.5} />
              {title}
            </h2>
            <p className="mt-1 text-faint">{text}</p>
          </li>
        ))}
      </ol>
    </div>
  );
}
