import { Volume2, VolumeX } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { z } from "zod";
import { useChat } from "../../lib/client/session";
import { useStored } from "../../lib/client/use-stored";
import { hush, speak, spokenText } from "../../lib/client/voice/read-aloud";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";

const NO_VOICE = "This browser has no voice that works offline. Install one in your system's speech settings.";

/** Reads each answer once it is whole. What was in the chat when this appeared is not read. */
export function ReadAloudToggle(): ReactNode {
  const [isOn = false, setOn] = useStored("noxara-read-aloud", z.boolean());
  const [isMute, setMute] = useState(false);
  const answering = useChat((state) => state.answering);
  const answer = useChat(({ messages }) => messages.findLast(({ role }) => role === "assistant"));
  const lastRead = useRef(answering ? undefined : answer?.id);

  useEffect(() => {
    // Browsers begin to load their voices when first asked.
    globalThis.speechSynthesis?.getVoices();
    return hush;
  }, []);

  useEffect(() => {
    if (answering) return hush();
    if (!answer || answer.id === lastRead.current) return;
    lastRead.current = answer.id;
    // The built-in assistant speaks English, and a model the user's language.
    if (isOn) setMute(!speak(spokenText(answer), answer.answered_by?.kind === "model" ? navigator.language : "en"));
  }, [answer, answering, isOn]);

  function toggle(): void {
    hush();
    const hasVoice = isOn || speak("Answers are read aloud.", "en");
    setMute(!hasVoice && !isMute);
    setOn(!isOn && hasVoice);
  }

  return (
    <>
      <Button
        variant="ghost"
        size="icon"
        icon={isOn ? Volume2 : VolumeX}
        aria-label="Read answers aloud"
        title="Read answers aloud"
        aria-pressed={isOn}
        onClick={toggle}
        className="ml-auto aria-pressed:bg-raised max-lg:mr-7"
      />
      <Notice severity="warning">{isMute && NO_VOICE}</Notice>
    </>
  );
}
