import { ArrowUp, ImagePlus, Square } from "lucide-react";
import { useRef } from "react";
import type { App } from "../app/app.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { type AppState, draftOf, EMPTY_DRAFT, isEmpty } from "../app/state.ts";
import { IconButton } from "../components/button.tsx";
import { LevelSwitch } from "../trust/level-switch.tsx";
import { attachImages, IMAGE_TYPES } from "./attachments.ts";
import { Chips } from "./chips.tsx";
import { CONFIRM_KEY, MessageBox } from "./message-box.tsx";
import { ModeSwitch } from "./mode-switch.tsx";
import { ModelPicker } from "./model-picker.tsx";
import { sendMessage } from "./send.ts";
import { commandIn } from "./slash-commands.ts";
import { UsageMeter } from "./usage-meter.tsx";
import { useFileDrop } from "./use-file-drop.ts";
import "./composer.css";

function placeholderOf({ view, mode, taskId }: AppState): string {
  if (view?.questions.length) return "Type your answer";
  if (view?.approvals.length) return `${CONFIRM_KEY} to allow`;
  if (view?.task.status === "running") return "Add a message for the next step";
  if ((view?.task.mode ?? mode) === "plan") return "Ask, or describe what to plan";
  return taskId ? "Reply, or ask for more" : "Describe a task";
}

async function submit(app: App): Promise<void> {
  // A file that was picked a moment ago belongs to this message.
  if (app.attaching.size > 0 && !(await Promise.all(app.attaching)).every(Boolean)) return;

  const state = app.state.get();
  const draft = draftOf(state);
  // A second message must not start a second task while the first is on its way.
  if (isEmpty(draft) || (state.sending && !state.taskId)) return;

  const slash = commandIn(draft.text);
  app.editDraft(() => (slash?.rest === "" || slash?.command.takesText ? { text: "" } : EMPTY_DRAFT));
  if (!slash) return sendMessage(app, draft, { mayAnswer: true });

  // A message that was meant for plan mode must not go out in act mode.
  if ((await slash.command.run(app, slash.rest)) === false) app.editDraft(() => draft);
  else if (slash.rest && slash.command.takesMessage) await sendMessage(app, { ...draft, text: slash.rest });
}

function allow(app: App): void {
  const { view } = app.state.get();
  const approvalId = view?.approvals[0]?.approvalId;
  if (!view || !approvalId) return;
  const taskId = view.task.id;
  void app.attempt((client) => client.request("approval/answer", { taskId, approvalId, decision: "allow" }));
}

export function Composer() {
  const app = useApp();
  const draft = useAppState(draftOf);
  const placeholder = useAppState(placeholderOf);
  const runningId = useAppState(({ view }) => (view?.task.status === "running" ? view.task.id : undefined));
  const filePicker = useRef<HTMLInputElement>(null);
  const isDragging = useFileDrop();

  function stop(): void {
    if (runningId) void app.attempt((client) => client.request("turn/cancel", { taskId: runningId }));
    app.focusComposer();
  }

  function send(): void {
    void submit(app);
    app.focusComposer();
  }

  function remove(attachment: object): void {
    app.editDraft(({ context, images }) => ({
      context: context.filter((item) => item !== attachment),
      images: images.filter((image) => image !== attachment),
    }));
    app.focusComposer();
  }

  return (
    <div className="composer column">
      <div className={isDragging ? "composer-box composer-drop" : "composer-box"}>
        <Chips context={draft.context} images={draft.images} onRemove={remove} />
        <MessageBox
          text={draft.text}
          placeholder={isDragging ? "Drop an image to attach it" : placeholder}
          onSubmit={() => submit(app)}
          onEscape={stop}
          onConfirm={() => (isEmpty(draft) ? allow(app) : submit(app))}
        />
        <div className="composer-controls row">
          <ModeSwitch />
          <LevelSwitch />
          <div className="grow row">
            <ModelPicker />
          </div>
          <IconButton icon={ImagePlus} label="Attach an image" onClick={() => filePicker.current?.click()} />
          {runningId && (
            <IconButton
              icon={Square}
              label="Stop"
              variant="secondary"
              className="composer-stop"
              onClick={stop}
            />
          )}
          {!(runningId && isEmpty(draft)) && (
            <IconButton
              icon={ArrowUp}
              label="Send"
              variant="primary"
              disabled={isEmpty(draft)}
              onClick={send}
            />
          )}
        </div>
      </div>
      <input
        ref={filePicker}
        type="file"
        accept={IMAGE_TYPES.join()}
        multiple
        hidden
        onChange={({ target }) => {
          void attachImages(app, [...(target.files ?? [])]);
          target.value = "";
        }}
      />
      <UsageMeter />
    </div>
  );
}
