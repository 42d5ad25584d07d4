import { MessageCircleQuestion } from "lucide-react";
import type { Question } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Icon } from "../components/icon.tsx";
import { Scroller } from "../components/scroller.tsx";
import { Markdown } from "../markdown/markdown.tsx";

/** An answer in the user's own words goes through the composer. */
export function QuestionCard({ taskId, question }: { taskId: string; question: Question }) {
  const app = useApp();

  function answer(answer?: string): void {
    void app.attempt((client) =>
      client.request("question/answer", { taskId, questionId: question.questionId, answer }),
    );
    app.focusComposer();
  }

  return (
    <section className="prompt" aria-label="Question">
      <div className="prompt-title row">
        <Icon of={MessageCircleQuestion} />
        <h2 className="grow">Axle asks</h2>
        <Button variant="quiet" className="small" title="Let Axle decide" onClick={() => answer()}>
          Skip
        </Button>
      </div>
      <Scroller label="Question and options" className="prompt-question">
        <Markdown text={question.question} />
        {[...new Set(question.options)].map((option) => (
          <Button key={option} className="prompt-option" onClick={() => answer(option)}>
            {option}
          </Button>
        ))}
      </Scroller>
    </section>
  );
}
