import { Clock, Pencil, X } from "lucide-react";
import type { QueuedMessage } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { Icon } from "../components/icon.tsx";
import { appendToDraft } from "../composer/send.ts";

export function Queue({ taskId, messages }: { taskId: string; messages: QueuedMessage[] }) {
  const app = useApp();

  async function withdraw({ messageId, text, context = [], images = [] }: QueuedMessage, toEdit: boolean) {
    app.focusComposer();
    const isBack = await app.attempt((client) => client.request("turn/dequeue", { taskId, messageId }));
    if (isBack && toEdit) appendToDraft(app, { text, context, images }, taskId);
  }

  return (
    <ul className="queue plain-list" aria-label="Queued messages">
      {messages.map((message) => (
        <li key={message.messageId} className="row muted" title="Axle reads this before its next step">
          <Icon of={Clock} />
          <span className="grow truncate">{message.text || message.context?.[0]?.name || "Image"}</span>
          <IconButton icon={Pencil} label="Edit queued message" onClick={() => withdraw(message, true)} />
          <IconButton icon={X} label="Remove queued message" onClick={() => withdraw(message, false)} />
        </li>
      ))}
    </ul>
  );
}
