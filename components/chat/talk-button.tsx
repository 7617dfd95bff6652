import clsx from "clsx";
import { Mic } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useRef } from "react";
import { NO_TRANSCRIBER } from "../../lib/agent/voice/schema";
import type { Dictation } from "../../lib/client/voice/use-dictation";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Spinner } from "../ui/spinner";

/** A shorter press is a tap, which leaves the recording on until the next. */
const HOLD_MS = 600;

const DOINGS: Partial<Record<Dictation["phase"], string>> = {
  opening: "Opening the microphone…",
  listening: "Listening. Let go, or tap again, when done.",
  transcribing: "Writing it down…",
};

export function DictationStatus({ dictation: { phase, error, cancel } }: { dictation: Dictation }): ReactNode {
  if (phase === "not_set_up") {
    return (
      <Notice severity="warning">
        {NO_TRANSCRIBER}{" "}
        <Link href="/settings#voice" className="underline">
          Set up voice
        </Link>
      </Notice>
    );
  }
  if (phase === "idle") return <Notice severity="error">{error}</Notice>;
  return (
    <div className="flex items-center justify-between gap-2 text-xs text-muted">
      <p role="status">{DOINGS[phase]}</p>
      <Button size="small" variant="ghost" onClick={cancel}>
        Discard
      </Button>
    </div>
  );
}

/** Large enough for a gloved finger. */
export function TalkButton({ dictation: { phase, start, finish } }: { dictation: Dictation }): ReactNode {
  const pressedAt = useRef(0);
  const isListening = phase === "listening";

  function toggle(): void {
    if (isListening) finish();
    else if (!DOINGS[phase]) start();
  }

  return (
    <button
      type="button"
      aria-label="Push to talk"
      title="Hold to talk, or tap to start and to stop"
      aria-pressed={isListening}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        pressedAt.current = event.timeStamp;
        toggle();
      }}
      onPointerUp={(event) => isListening && event.timeStamp - pressedAt.current > HOLD_MS && finish()}
      // A click with no pointer comes from the keyboard or a screen reader.
      onClick={(event) => event.detail === 0 && toggle()}
      onContextMenu={(event) => event.preventDefault()}
      className={clsx(
        "grid size-11 shrink-0 touch-none place-items-center rounded-lg border transition-colors select-none",
        isListening ? "border-danger bg-danger text-on-accent" : "border-line-strong bg-raised hover:bg-line-strong/70",
      )}
    >
      {DOINGS[phase] && !isListening ? <Spinner /> : <Mic aria-hidden className="size-5" />}
    </button>
  );
}
