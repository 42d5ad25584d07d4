import { SquareArrowOutUpRight } from "lucide-react";
import type { ReactNode } from "react";
import { useApp, useAppState } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { CopyButton } from "../components/copy-button.tsx";
import { Checkbox } from "../components/fields.tsx";
import { shortPath } from "../text/paths.ts";
import { revealHidden } from "../text/reveal-hidden.ts";
import "../settings/settings.css";
import "./rules.css";

interface SwitchRowProps {
  name: string;
  path?: string;
  enabled: boolean;
  problem?: string;
  badge?: string;
  onSwitch(enabled: boolean): void;
  children?: ReactNode;
}

/** A rule or a hook: its switch, where it comes from, and what is wrong with it. */
export function SwitchRow({ name, path, enabled, problem, badge, onSwitch, children }: SwitchRowProps) {
  const { host } = useApp();
  const roots = useAppState((state) => state.workspaceRoots);

  return (
    <li className="switch-row settings-text">
      <div className="row">
        <div className="grow">
          <Checkbox label={revealHidden(name)} checked={enabled} onChange={onSwitch} />
        </div>
        {badge && <span className="settings-badge small">{badge}</span>}
        {path &&
          (host.isEditor ? (
            <IconButton
              icon={SquareArrowOutUpRight}
              label={`Open ${name}`}
              onClick={() => host.post({ type: "openFile", path })}
            />
          ) : (
            <CopyButton text={path} label={`Copy the path of ${name}`} />
          ))}
      </div>
      <div className="switch-details small muted">
        {children}
        <p>{path ? revealHidden(shortPath(path, roots)) : "In the config"}</p>
        {problem && <p className="danger">{problem}</p>}
      </div>
    </li>
  );
}
