import { type FormEvent, useEffect, useRef, useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import type { ModelDraft } from "../../../protocol/methods/config.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";
import { type Choice, ChooseProvider } from "./choose-provider.tsx";
import { ConnectionFields } from "./connection-fields.tsx";
import { TestOutcome, useConnectionTest } from "./connection-test.tsx";
import "./settings.css";

type Step = { number: 1 } | ({ number: 2 } & Choice) | ({ number: 3; back: Step } & Choice);

interface FirstRunProps {
  onDone(): void;
  /** Given when there is a model to go on with. */
  onSkip?(): void;
}

/** From no model to a working one: choose, connect, test. */
export default function FirstRun({ onDone, onSkip }: FirstRunProps) {
  const app = useApp();
  const test = useConnectionTest();
  const heading = useRef<HTMLHeadingElement>(null);
  const { data, error } = useRequest("model/providers", {});
  const [step, setStep] = useState<Step>({ number: 1 });
  const [work, setWork] = useState<{ busy?: boolean; error?: string }>({});
  const provider =
    step.number === 1 ? undefined : data?.providers.find(({ id }) => id === step.draft.provider);
  const server = step.number === 2 && step.needsAddress ? "your server" : provider?.title;
  const titles = { 1: "Set up a model", 2: `Connect to ${server}`, 3: "Test the connection" };
  const hasPassed = typeof test.outcome === "object" && test.outcome.ok;

  // The button that led to a step is gone. A screen reader goes on from the step's title.
  useEffect(() => {
    if (step.number > 0 && document.hasFocus()) heading.current?.focus();
  }, [step.number]);

  function startTest(draft: ModelDraft): void {
    goTo({ number: 3, draft, back: step });
    void test.run({ draft });
  }

  async function save(draft: ModelDraft): Promise<void> {
    setWork({ busy: true });
    try {
      await app.client.request("config/saveModel", { draft });
      onDone();
    } catch (thrown) {
      setWork({ error: messageOf(thrown) });
    }
  }

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (step.number !== 2) return;
    const { draft } = step;
    if (draft.model.trim()) return startTest(draft);

    setWork({ busy: true });
    try {
      const [model] = (await app.client.request("model/available", { draft })).models;
      if (!model) throw new Error("The server has no chat model. Load one there, or name it here.");
      startTest({ ...draft, model });
    } catch (thrown) {
      setWork({ error: messageOf(thrown) });
    }
  }

  function goTo(next: Step): void {
    setWork({});
    setStep(next);
  }

  return (
    <section className="shell-screen" aria-label="Set-up">
      <div className="column stack first-run">
        <header>
          <p className="muted small">Step {step.number} of 3</p>
          <h2 ref={heading} tabIndex={-1}>
            {titles[step.number]}
          </h2>
        </header>
        {(error ?? work.error) && (
          <Notice level="error" live>
            {error ?? work.error}
          </Notice>
        )}

        {step.number === 1 && data && (
          <>
            <p className="muted">
              Axle works with the model that you have. Your code goes to it and nowhere else.
            </p>
            <ChooseProvider
              providers={data.providers}
              onChoose={(choice) => setStep({ number: 2, ...choice })}
              onReady={startTest}
            />
            {onSkip && (
              <div>
                <Button onClick={onSkip}>Not now</Button>
              </div>
            )}
          </>
        )}

        {step.number === 2 && (
          <form className="stack" onSubmit={submit}>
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
            <TestOutcome outcome={test.outcome} />
            <div className="row wrap">
              <Button onClick={() => goTo(step.back)}>Back</Button>
              <Button
                variant="primary"
                busy={work.busy || test.outcome === "running"}
                onClick={() => (hasPassed ? save(step.draft) : test.run({ draft: step.draft }))}
              >
                {hasPassed || test.outcome === "running" ? "Save and start" : "Try again"}
              </Button>
              {!hasPassed && test.outcome !== "running" && (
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
