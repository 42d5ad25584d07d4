import type { ComponentType } from "react";
import type { ModelDraft } from "../../../protocol/methods/config.ts";
import { LocalModelOffer } from "../local-model/local-models.tsx";

export interface OfferProps {
  /** Goes on to the last step, which tests this model and saves it. */
  onReady(draft: ModelDraft): void;
}

/** Further ways to get a model, shown in the first step. One line each. */
export const firstRunOffers: ComponentType<OfferProps>[] = [LocalModelOffer];
