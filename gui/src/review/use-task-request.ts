import { useEffect, useRef } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import type { MethodName, Params, Result } from "../../../protocol/methods.ts";
import { type Answer, useRequest } from "../app/hooks.ts";

/** A request that is made again whenever the task may have changed files. Every restore ends in a notice. */
export function useTaskRequest<Name extends MethodName>(
  method: Name,
  params: Params<Name>,
  view: TaskView,
): Answer<Result<Name>> {
  const answer = useRequest(method, params);
  const last = view.items.findLast(
    ({ id, type }) => (type === "tool" || type === "notice") && !view.open.includes(id),
  );
  const moment = `${last?.id} ${view.task.status}`;
  const seen = useRef(moment);

  const { reload } = answer;
  useEffect(() => {
    if (seen.current !== moment) reload();
    seen.current = moment;
  }, [moment, reload]);
  return answer;
}
