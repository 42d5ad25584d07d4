import { ChevronRight, RefreshCw } from "lucide-react";
import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { newDraft } from "../../../protocol/model-draft.ts";
import { useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Icon, Spinner } from "../components/icon.tsx";
import { Menu } from "../components/menu.tsx";
import { LocalModels } from "../local-model/local-models.tsx";

const COMMON = ["anthropic", "openai", "gemini", "openrouter", "ollama", "lmstudio"];

export interface Choice {
  draft: ModelDraft;
  /** The models that discovery saw on its server. */
  known?: string[];
  needsAddress?: boolean;
}

interface ChooseProviderProps {
  providers: ProviderInfo[];
  onChoose(choice: Choice): void;
}

export function ChooseProvider({ providers, onChoose }: ChooseProviderProps) {
  const { data, error, reload } = useRequest("model/discover", {});
  const chatting = providers.filter(({ chats }) => chats);
  const choose = (provider: ProviderInfo) => () => onChoose({ draft: newDraft(provider) });
  const others = chatting
    .filter(({ id }) => !COMMON.includes(id))
    .sort((a, b) => a.title.localeCompare(b.title));

  return (
    <>
      <div className="row">
        <h3 className="grow">Found here</h3>
        <Button variant="quiet" icon={RefreshCw} onClick={reload}>
          Look again
        </Button>
      </div>
      <div className="stack settings-found" aria-live="polite">
        {!data && !error && (
          <p className="row muted">
            <Spinner /> Looking for keys and local servers…
          </p>
        )}
        {error && <p className="danger settings-text">{error}</p>}
        {data?.found.length === 0 && <p className="muted">No key in the environment, and no local server.</p>}
        {data?.found.map(({ provider, apiBase, keyVariable, models, problem }) => {
          const draft = { ...newDraft({ id: provider, chats: true }), apiBase, model: models[0] ?? "" };
          if (keyVariable && !problem) draft.apiKey = `\${{ secrets.${keyVariable} }}`;
          return (
            <Tile
              key={provider}
              title={providers.find(({ id }) => id === provider)?.title ?? provider}
              detail={[
                keyVariable,
                problem ?? `${models[0]}${models.length > 1 ? ` and ${models.length - 1} more` : ""}`,
              ]
                .filter(Boolean)
                .join(" · ")}
              onClick={() => onChoose({ draft, known: models })}
            />
          );
        })}
      </div>

      <h3>Or choose a provider</h3>
      <div className="settings-tiles">
        {chatting
          .filter(({ id }) => COMMON.includes(id))
          .map((provider) => (
            <Tile
              key={provider.id}
              title={provider.title}
              detail={provider.local ? "On your machine" : "With an API key"}
              onClick={choose(provider)}
            />
          ))}
        <Tile
          title="Another server"
          detail="OpenAI-compatible"
          onClick={() => onChoose({ draft: newDraft({ id: "openai", chats: true }), needsAddress: true })}
        />
      </div>
      <div>
        <Menu
          label="More providers"
          items={others.map((provider) => ({ label: provider.title, run: choose(provider) }))}
        >
          More providers…
        </Menu>
      </div>
      <h3>Or let Axle run a model</h3>
      <LocalModels />
    </>
  );
}

function Tile({ title, detail, onClick }: { title: string; detail: string; onClick(): void }) {
  return (
    <button type="button" className="card row settings-tile" onClick={onClick}>
      <span className="grow">
        <strong>{title}</strong> <span className="muted small settings-text">{detail}</span>
      </span>
      <Icon of={ChevronRight} className="muted" />
    </button>
  );
}
