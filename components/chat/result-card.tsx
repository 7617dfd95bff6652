import clsx from "clsx";
import { Maximize2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { CardPicture, ToolCard } from "../../lib/agent/schema";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Picture } from "../ui/picture";
import { MeasureTable } from "./measure-table";
import { PickButton } from "./pick-button";

type Props = { pictures: CardPicture[]; isClose: boolean; isLarge?: boolean };

function Pictures({ pictures, isClose, isLarge }: Props): ReactNode {
  return (
    <div className={clsx("grid", isLarge ? "gap-4" : "gap-2", pictures.length === 3 ? "grid-cols-3" : "grid-cols-2")}>
      {pictures.map(({ label, url, detail_url: detailUrl, pick }) => (
        <figure key={url} className="flex min-w-0 flex-col gap-1">
          <figcaption title={label} className="truncate text-xs text-muted">
            {label}
          </figcaption>
          <Picture
            src={isClose ? detailUrl : url}
            alt={label}
            className={clsx(
              "max-h-[60vh] w-full rounded bg-stage",
              isClose ? "aspect-square object-none" : "object-contain",
            )}
          />
          {pick && <PickButton label={label} pick={pick} />}
        </figure>
      ))}
    </div>
  );
}

/** Pictures side by side, whole or at 100%, over their measurements. */
export function ResultCard({ card, title }: { card: ToolCard; title: string }): ReactNode {
  const [isClose, setClose] = useState(false);
  const { pictures } = card;
  const zoom = (
    <Button size="small" variant="ghost" onClick={() => setClose(!isClose)}>
      {isClose ? "Show whole" : "Show at 100%"}
    </Button>
  );
  const enlarge = (
    <Button size="small" variant="ghost" icon={Maximize2}>
      Enlarge
    </Button>
  );
  return (
    <div className="mt-0.5 mb-1.5 space-y-1">
      {pictures.length > 0 && (
        <>
          <Pictures pictures={pictures} isClose={isClose} />
          <div className="flex justify-end">
            {zoom}
            <Dialog wide trigger={enlarge} title={title} description="At 100%, the middle of each picture is shown.">
              <Pictures pictures={pictures} isClose={isClose} isLarge />
              <div className="mt-3 flex justify-end">{zoom}</div>
            </Dialog>
          </div>
        </>
      )}
      <MeasureTable card={card} />
    </div>
  );
}
