import { type ComponentType, Suspense } from "react";
import { Boundary } from "./boundary.tsx";

/** Shows each component of a list in app/slots.ts. */
export function Slot<Props extends object>({ of, props }: { of: ComponentType<Props>[]; props: Props }) {
  return of.map((Part, at) => (
    <Boundary key={at}>
      <Suspense>
        <Part {...props} />
      </Suspense>
    </Boundary>
  ));
}
