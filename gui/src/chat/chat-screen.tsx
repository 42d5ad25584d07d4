import type { TaskView } from "../../../protocol/events.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { taskBars } from "../app/slots.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";
import { Slot } from "../components/slot.tsx";
import { Composer } from "../composer/composer.tsx";
import { FirstRunGate } from "../settings/first-run-gate.tsx";
import { Announcer } from "./announcer.tsx";
import { ApprovalCard } from "./approval-card.tsx";
import { Conversation } from "./conversation.tsx";
import { QuestionCard } from "./question-card.tsx";
import { Queue } from "./queue.tsx";
import { Welcome } from "./welcome.tsx";
import "./chat.css";

export function ChatScreen() {
  const isNew = useAppState((state) => state.taskId === undefined);
  const chat = (
    <>
      {isNew ? <Welcome /> : <OpenTask />}
      <Composer />
    </>
  );
  return isNew ? <FirstRunGate>{chat}</FirstRunGate> : chat;
}

function OpenTask() {
  const app = useApp();
  const view = useAppState((state) => state.view);
  const error = useAppState((state) => state.viewError);

  if (error) {
    return (
      <div className="chat-blank column">
        <Notice level="error" live actions={<Button onClick={() => app.openTask()}>New task</Button>}>
          {error}
        </Notice>
      </div>
    );
  }
  if (!view) return <div className="chat-blank" aria-busy />;
  return (
    <>
      <Conversation key={view.task.id} view={view} />
      <Dock view={view} />
      <Announcer view={view} />
    </>
  );
}

/** What waits for the user stays in sight, wherever the conversation is scrolled to. */
function Dock({ view }: { view: TaskView }) {
  const taskId = view.task.id;
  const [approval] = view.approvals;
  const [question] = view.questions;
  return (
    <div className="dock column stack">
      <Slot of={taskBars} props={{ view }} />
      {approval ? (
        <ApprovalCard
          key={approval.approvalId}
          taskId={taskId}
          approval={approval}
          waiting={view.approvals.length}
        />
      ) : (
        question && <QuestionCard key={question.questionId} taskId={taskId} question={question} />
      )}
      {view.queue.length > 0 && <Queue taskId={taskId} messages={view.queue} />}
    </div>
  );
}
