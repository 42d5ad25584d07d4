import { type FormEvent, useEffect, useRef, useState } from "react";
import type { ModelDraft } from "../../../protocol/methods/config.ts";
import { useRequest } from "../app/hooks.ts";
import { useAction } from "../app/use-action.ts";
import { Button } from "../components/button.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { type Choice, ChooseProvider } from "./choose-provider.tsx";
import { ConnectionFields } from "./connection-fields.tsx";
import { type Tested, TestOutcome } from "./connection-test.tsx";
import { toSend } from "./drafts.ts";
import "./settings.css";

type Step = { number: 1 } | ({ number: 2 } & Choice) | ({ number: 3; back: Step } & Choice);

interface FirstRunProps {
  onDone(): void;
  /** Given when there is a model to go on with. */
  onSkip?(): void;
}

/** From no model to a working one: choose, connect, test. */
export default function FirstRun({ onDone, onSkip }: FirstRunProps) {
  const test = useAction<Tested>();
  const work = useAction();
  const page = useRef<HTMLElement>(null);
  const { data, error } = useRequest("model/providers", {});
  const [step, setStep] = useState<Step>({ number: 1 });
  const provider =
    step.number === 1 ? undefined : data?.providers.find(({ id }) => id === step.draft.provider);
  const server = step.number === 2 && step.needsAddress ? "your server" : provider?.title;
  const titles = { 1: "Set up a model", 2: `Connect to ${server}`, 3: "Test the connection" };
  const hasPassed = !test.busy && test.data?.ok;

  // The button that led to a step is gone. The keyboard goes on from what the step asks for.
  useEffect(() => {
    const next = { 1: "h2", 2: "input", 3: ".button-primary" }[step.number];
    if (document.hasFocus()) page.current?.querySelector<HTMLElement>(next)?.focus();
  }, [step.number]);

  const check = (draft: ModelDraft) =>
    test.run((client, signal) => client.request("model/test", { draft }, signal));
  const save = (draft: ModelDraft) =>
    work.run((client) => client.request("config/saveModel", { draft }).then(onDone));

  function submit(event: FormEvent): void {
    event.preventDefault();
    if (step.number !== 2) return;
    void work.run(async (client, signal) => {
      const draft = await toSend(client, step.draft);
      const model =
        draft.model.trim() || (await client.request("model/available", { draft }, signal)).models[0];
      if (!model) throw new Error("The server has no chat model. Load one there, or name it here.");
      signal.throwIfAborted();
      setStep({ number: 3, draft: { ...draft, model }, back: step });
      void check({ ...draft, model });
    });
  }

  function goTo(next: Step): void {
    work.clear();
    setStep(next);
  }

  return (
    <section ref={page} className="shell-screen" aria-label="Set-up">
      <div className="column stack first-run">
        <header>
          <p className="muted small">Step {step.number} of 3</p>
          <h2 tabIndex={-1}>{titles[step.number]}</h2>
        </header>
        <ErrorNotice error={error ?? work.error} />

        {step.number === 1 && data && (
          <>
            <p className="muted">
              Axle works with the model that you have. Your code goes to it and nowhere else.
            </p>
            <ChooseProvider
              providers={data.providers}
              onChoose={(choice) => setStep({ number: 2, ...choice })}
            />
            {onSkip && (
              <div>
                <Button onClick={onSkip}>Not now</Button>
              </div>
            )}
          </>
        )}

        {step.number === 2 && (
          <form className="stack" aria-label={titles[2]} onSubmit={submit}>
            <ConnectionFields
              {...step}
              provider={provider}
              picksModel
              onChange={(change) =>
                setStep((now) => (now.number === 2 ? { ...now, draft: change(now.draft) } : now))
              }
            />
            <div className="row wrap">
              <Button onClick={() => goTo({ number: 1 })}>Back</Button>
              <Button variant="primary" type="submit" busy={work.busy}>
                Test connection
              </Button>
            </div>
          </form>
        )}

        {step.number === 3 && (
          <>
            <TestOutcome test={test} />
            <div className="row wrap">
              <Button onClick={() => goTo(step.back)}>Back</Button>
              <Button
                variant="primary"
                busy={work.busy || test.busy}
                onClick={() => (hasPassed ? save(step.draft) : check(step.draft))}
              >
                {hasPassed || test.busy ? "Save and start" : "Try again"}
              </Button>
              {!hasPassed && !test.busy && (
                <Button variant="quiet" onClick={() => save(step.draft)}>
                  Save anyway
                </Button>
              )}
            </div>
          </>
        )}
      </div>
    </section>
  );
}
