import { createContext, use, useState } from "react";

/** What the user has folded or unfolded, by item. It outlives the rows, which come and go with scrolling. */
export const Unfolded = createContext(new Map<number, boolean>());

export function useUnfolded(itemId: number, byDefault: boolean): [isUnfolded: boolean, toggle: () => void] {
  const choices = use(Unfolded);
  const [choice, setChoice] = useState(choices.get(itemId));
  const isUnfolded = choice ?? byDefault;

  function toggle(): void {
    choices.set(itemId, !isUnfolded);
    setChoice(!isUnfolded);
  }
  return [isUnfolded, toggle];
}
