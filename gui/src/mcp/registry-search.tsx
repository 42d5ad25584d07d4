import { type FormEvent, useState } from "react";
import type { McpOffer } from "../../../protocol/methods/mcp.ts";
import type { Result } from "../../../protocol/methods.ts";
import { useAction } from "../app/use-action.ts";
import { Button } from "../components/button.tsx";
import { ConfirmDialog } from "../components/dialog.tsx";
import { TextField } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";

/** Nothing is sent to the registry until the user searches. */
export function RegistrySearch() {
  const [text, setText] = useState("");
  const [chosen, setChosen] = useState<McpOffer>();
  const { data, busy, error, run } = useAction<Result<"mcp/search"> & { query: string }>();

  const search = (query: string, cursor?: string, earlier: McpOffer[] = []) =>
    run(async (client, signal) => {
      const page = await client.request("mcp/search", { query, cursor }, signal);
      return { ...page, query, offers: [...earlier, ...page.offers] };
    });

  function submit(event: FormEvent): void {
    event.preventDefault();
    search(text);
  }

  return (
    <section className="stack" aria-label="MCP registry">
      <form className="row mcp-search" onSubmit={submit}>
        <div className="grow">
          <TextField
            label="Find one in the MCP registry"
            type="search"
            maxLength={200}
            value={text}
            onChange={setText}
          />
        </div>
        <Button type="submit" busy={busy}>
          Search
        </Button>
      </form>
      <ErrorNotice error={error} />
      {data?.offers.length === 0 && <p className="muted">No server has that in its name.</p>}
      {data && data.offers.length > 0 && (
        <ul className="card card-list plain-list mcp-list">
          {data.offers.map((offer) => (
            <li key={offer.id} className="row">
              <div className="grow">
                <strong>{offer.id}</strong>
                <p className="small muted">{offer.config ? offer.description : offer.target}</p>
              </div>
              {offer.config && (
                <Button aria-label={`Install ${offer.id}`} onClick={() => setChosen(offer)}>
                  Install
                </Button>
              )}
            </li>
          ))}
        </ul>
      )}
      {data?.nextCursor && (
        <Button busy={busy} onClick={() => search(data.query, data.nextCursor, data.offers)}>
          More
        </Button>
      )}
      {chosen && <InstallDialog offer={chosen} onClose={() => setChosen(undefined)} />}
    </section>
  );
}

function InstallDialog({
  offer: { id, target, config = {}, inputs },
  onClose,
}: {
  offer: McpOffer;
  onClose(): void;
}) {
  const [values, setValues] = useState<Record<string, string>>({});
  const { busy, error, run } = useAction();
  const answers = inputs.map(({ name, secret }) => ({ name, secret, value: values[name] ?? "" }));
  const install = () => run((client) => client.request("mcp/add", { config, inputs: answers }).then(onClose));

  return (
    <ConfirmDialog title={`Install ${id}`} verb="Install" busy={busy} onClose={onClose} onSubmit={install}>
      <p>{config.command ? "This will run on your machine, with your rights:" : "Axle will connect to:"}</p>
      <pre className="mcp-text">{target}</pre>
      <p className="small muted">Anyone can publish to the registry. Install only what you trust.</p>
      {inputs.map(({ name, description, secret }) => (
        <TextField
          key={name}
          label={description}
          type={secret ? "password" : "text"}
          required
          value={values[name] ?? ""}
          onChange={(value) => setValues({ ...values, [name]: value })}
        />
      ))}
      <ErrorNotice error={error} />
    </ConfirmDialog>
  );
}
