import { type ReactNode, type SyntheticEvent, useState } from "react";
import { BUILTIN_PROVIDER, type SettingsDraft, type SettingsView } from "../../lib/agent/models/schema";
import { postConnectionTest, postSettings } from "../../lib/client/settings-api";
import { useAction } from "../../lib/client/use-action";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";
import { ConnectionRows } from "./connection-rows";
import { OptionRows } from "./option-rows";
import { SettingRow } from "./setting-row";

/** A select cannot hold null. */
const ENVIRONMENT = "(environment)";

/** What the last button did, for as long as the draft is the one that it acted on. */
type Outcome = { draft: SettingsDraft; text: string; warning?: string };

function providerOptions({ environment_model: model, providers }: SettingsView): { value: string; label: string }[] {
  return [
    { value: BUILTIN_PROVIDER, label: "Built-in assistant (no model)" },
    ...(model ? [{ value: ENVIRONMENT, label: `${model}, from NOXARA_MODEL` }] : []),
    ...providers.map(({ name, title }) => ({ value: name, label: title })),
  ];
}

export function SettingsForm({ initial }: { initial: SettingsView }): ReactNode {
  const [view, setView] = useState(initial);
  const [draft, setDraft] = useState<SettingsDraft>(initial.settings);
  const [outcome, setOutcome] = useState<Outcome>();
  const [pressed, setPressed] = useState<"save" | "test">();
  const { busy, error, run } = useAction();

  const chosen = draft.provider ?? (view.environment_model ? ENVIRONMENT : BUILTIN_PROVIDER);
  const provider = view.providers.find(({ name }) => name === chosen);
  const inUse = provider ?? view.providers.find(({ name }) => view.environment_model?.startsWith(`${name}/`));
  const isSavedEndpoint = draft.provider === view.settings.provider && draft.base_url === view.settings.base_url;
  const shown = outcome?.draft === draft ? outcome : undefined;
  const change = (fields: Partial<SettingsDraft>): void => setDraft((old) => ({ ...old, ...fields }));

  function choose(name: string): void {
    const next = name === ENVIRONMENT ? null : name;
    const model = view.providers.find((known) => known.name === name)?.models[0] ?? "";
    // Nothing that was meant for one provider, least of all a key or leave to send pictures, carries over to another.
    const blank = { base_url: "", input_price: null, output_price: null, allow_pictures: false, compact: null };
    setDraft(next === view.settings.provider ? view.settings : { ...blank, provider: next, model });
  }

  function press(button: "save" | "test", work: () => Promise<Outcome>): void {
    setPressed(button);
    setOutcome(undefined);
    void run(async () => setOutcome(await work()));
  }

  function save(event: SyntheticEvent): void {
    event.preventDefault();
    press("save", async () => {
      const saved = await postSettings(draft);
      setView(saved);
      setDraft(saved.settings);
      return { draft: saved.settings, text: "Saved. It applies from your next message." };
    });
  }

  async function test(): Promise<Outcome> {
    const { model, calls_tools: callsTools } = await postConnectionTest(draft);
    const warning = "The model did not call the test's tool, so it may be unable to change a workflow.";
    return { draft, text: `Connected: ${model} answered.`, warning: callsTools ? undefined : warning };
  }

  return (
    <form onSubmit={save} className="space-y-3">
      <Notice severity="warning">{view.problem}</Notice>
      <div className="divide-y rounded-lg border bg-card">
        <SettingRow
          label="Provider"
          help={
            chosen === BUILTIN_PROVIDER
              ? "Follows fixed rules, and sends nothing anywhere."
              : "Gets your messages, headers and measurements."
          }
        >
          {(id) => (
            <Select
              id={id}
              value={chosen}
              options={providerOptions(view)}
              onValueChange={choose}
              className="min-w-0 flex-1"
            />
          )}
        </SettingRow>
        {provider && (
          <ConnectionRows
            draft={draft}
            provider={provider}
            hasKey={view.has_key && isSavedEndpoint && draft.key !== ""}
            onChange={change}
          />
        )}
        {chosen !== BUILTIN_PROVIDER && (
          <OptionRows draft={draft} isCompactByDefault={inUse?.compact ?? false} onChange={change} />
        )}
      </div>
      <Notice severity="error">{error}</Notice>
      <Notice severity="warning">{shown?.warning}</Notice>
      <div className="flex items-center gap-2">
        <p role="status" className="min-w-0 flex-1 text-xs text-good wrap-anywhere">
          {shown?.text}
        </p>
        {chosen !== BUILTIN_PROVIDER && (
          <Button busy={busy && pressed === "test"} disabled={busy} onClick={() => press("test", test)}>
            Test connection
          </Button>
        )}
        <Button type="submit" variant="primary" busy={busy && pressed === "save"} disabled={busy}>
          Save
        </Button>
      </div>
    </form>
  );
}
