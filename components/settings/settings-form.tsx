import clsx from "clsx";
import { type ReactNode, type SyntheticEvent, useState } from "react";
import {
  BUILTIN_PROVIDER,
  type SavedChoice,
  type SettingsDraft,
  type SettingsView,
} from "../../lib/agent/models/schema";
import { postConnectionTest, postSettings } from "../../lib/client/settings-api";
import { useAction } from "../../lib/client/use-action";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";
import { Spinner } from "../ui/spinner";
import { ConnectionRows } from "./connection-rows";
import { LocalRow } from "./local-row";
import { OptionRows } from "./option-rows";
import { SettingRow } from "./setting-row";
import { useProbe } from "./use-probe";

/** A select cannot hold null. */
const ENVIRONMENT = "(environment)";

const NO_TOOL_CALL = "The model did not call the test's tool, so it may be unable to change a workflow.";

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
  /** What was typed for other providers and not saved. */
  const [setAside, setSetAside] = useState<SettingsDraft[]>([]);
  /** Saving's outcome shows for as long as the draft is the one that it is about. */
  const [submitted, setSubmitted] = useState<SettingsDraft>();
  const saving = useAction();
  const test = useProbe(draft, postConnectionTest);

  const chosen = draft.provider ?? (view.environment_model ? ENVIRONMENT : BUILTIN_PROVIDER);
  const provider = view.providers.find(({ name }) => name === chosen);
  const inUse = provider ?? view.providers.find(({ name }) => view.environment_model?.startsWith(`${name}/`));
  const savedFor = (name: string | null): SavedChoice | undefined =>
    [view, ...view.earlier].find(({ settings }) => settings.provider === name);
  const saved = savedFor(draft.provider);
  const isSubmitted = submitted === draft && !saving.busy;
  const offered = test.value?.offered;
  const change = (fields: Partial<SettingsDraft>): void => setDraft((old) => ({ ...old, ...fields }));

  function choose(name: string): void {
    const next = name === ENVIRONMENT ? null : name;
    const model = view.providers.find((known) => known.name === name)?.models[0] ?? "";
    // Nothing that was meant for one provider, least of all a key or leave to send pictures, carries over to another.
    const blank = {
      base_url: "",
      input_price: null,
      output_price: null,
      allow_pictures: false,
      compact: null,
      format: null,
    };
    const typed = setAside.find((each) => each.provider === next);
    setSetAside([draft, ...setAside.filter((each) => each !== typed)]);
    setSubmitted(undefined);
    setDraft(typed ?? savedFor(next)?.settings ?? { ...blank, provider: next, model });
  }

  function save(event: SyntheticEvent): void {
    event.preventDefault();
    test.cancel();
    setSubmitted(draft);
    void saving.run(async () => {
      const answer = await postSettings(draft);
      setView(answer);
      setDraft(answer.settings);
      setSubmitted(answer.settings);
    });
  }

  function startTest(): void {
    setSubmitted(undefined);
    test.start();
  }

  return (
    <form onSubmit={save} className="space-y-3">
      <Notice severity="warning">{view.problem}</Notice>
      <div className="divide-y rounded-lg border bg-card">
        <SettingRow
          label="Provider"
          help={
            chosen === BUILTIN_PROVIDER
              ? "Runs on this computer, and sends nothing anywhere."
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
        <LocalRow
          draft={draft}
          onPick={({ provider: name, base_url }, model) => {
            if (name !== chosen) choose(name);
            change({ base_url, model });
          }}
        />
        {provider && (
          <ConnectionRows
            draft={draft}
            provider={provider}
            hasKey={saved?.has_key === true && saved.settings.base_url === draft.base_url && draft.key !== ""}
            offered={offered}
            onChange={change}
          />
        )}
        {chosen !== BUILTIN_PROVIDER && (
          <OptionRows draft={draft} isCompactByDefault={inUse?.compact ?? false} onChange={change} />
        )}
      </div>
      <Notice severity="error">{isSubmitted ? saving.error : test.error}</Notice>
      <Notice severity="error">
        {offered &&
          `The server does not know ${test.value?.model}. ${provider ? "Choose from its list, under Model." : `It lists ${offered.join(", ")}.`}`}
      </Notice>
      <Notice severity="warning">{!offered && test.value?.calls_tools === false && NO_TOOL_CALL}</Notice>
      <div className="flex items-center gap-2">
        <p
          role="status"
          className={clsx("min-w-0 flex-1 text-xs wrap-anywhere", test.busy ? "text-muted" : "text-good")}
        >
          {test.busy && "Waiting for the model's answer…"}
          {test.value && !offered && `Connected: ${test.value.model} answered.`}
          {isSubmitted && !saving.error && "Saved. It applies from your next message."}
        </p>
        {chosen !== BUILTIN_PROVIDER && (
          <Button disabled={saving.busy} onClick={test.busy ? test.cancel : startTest}>
            {test.busy && <Spinner />}
            {test.busy ? "Cancel test" : "Test connection"}
          </Button>
        )}
        <Button type="submit" variant="primary" busy={saving.busy}>
          Save
        </Button>
      </div>
    </form>
  );
}
