import { type ReactNode, type SyntheticEvent, useState } from "react";
import { VOICE_LABELS, type VoiceDraft, type VoiceView } from "../../lib/agent/voice/schema";
import { postVoice } from "../../lib/client/settings-api";
import { useAction } from "../../lib/client/use-action";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { KeyRow } from "./key-row";
import { SettingRow } from "./setting-row";

const FIELDS = [
  {
    field: "base_url",
    help: "Any with OpenAI's /audio/transcriptions. Empty turns voice off.",
    example: "http://127.0.0.1:8000/v1",
  },
  { field: "model", help: "As that server names it.", example: "whisper-1" },
] as const;

export function VoiceForm({ initial }: { initial: VoiceView }): ReactNode {
  const [saved, setSaved] = useState(initial);
  const [draft, setDraft] = useState<VoiceDraft>(initial);
  const [submitted, setSubmitted] = useState<VoiceDraft>();
  const { busy, error, run } = useAction();
  const isSubmitted = submitted === draft && !busy;

  function save(event: SyntheticEvent): void {
    event.preventDefault();
    setSubmitted(draft);
    void run(async () => {
      const answer = await postVoice(draft);
      for (const show of [setSaved, setDraft, setSubmitted]) show(answer);
    });
  }

  return (
    <form onSubmit={save} className="space-y-3">
      <div className="divide-y rounded-lg border bg-card">
        {FIELDS.map(({ field, help, example }) => (
          <SettingRow key={field} label={VOICE_LABELS[field]} help={help}>
            {(id) => (
              <Input
                compact
                id={id}
                value={draft[field]}
                placeholder={`Such as ${example}`}
                onChange={(event) => setDraft({ ...draft, [field]: event.target.value })}
                className="flex-1"
              />
            )}
          </SettingRow>
        ))}
        <KeyRow
          label={VOICE_LABELS.key}
          value={draft.key}
          hasKey={saved.has_key && saved.base_url === draft.base_url && draft.key !== ""}
          onChange={(key) => setDraft({ ...draft, key })}
        />
      </div>
      <Notice severity="error">{isSubmitted && error}</Notice>
      <div className="flex items-center gap-2">
        <p role="status" className="min-w-0 flex-1 text-xs text-good">
          {isSubmitted &&
            !error &&
            (saved.base_url ? "Voice is on. Use the microphone beside the message box." : "Voice is off.")}
        </p>
        <Button type="submit" busy={busy}>
          Save voice
        </Button>
      </div>
    </form>
  );
}
