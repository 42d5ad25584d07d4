import { Component, type ReactNode } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import { Button } from "./button.tsx";
import { Notice } from "./notice.tsx";

/** Keeps a part that cannot be drawn from taking the page with it. */
export class Boundary extends Component<{ children: ReactNode; fallback?: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    const retry = <Button onClick={() => this.setState({ error: undefined })}>Try again</Button>;
    return (
      this.props.fallback ?? (
        <Notice level="error" actions={retry}>
          This part could not be shown: {this.state.error}
        </Notice>
      )
    );
  }
}
