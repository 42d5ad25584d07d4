import { useState } from "react";
import type { McpTool } from "../../../protocol/methods/mcp.ts";
import type { Result } from "../../../protocol/methods.ts";
import { useAction } from "../app/use-action.ts";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { TextArea } from "../components/fields.tsx";
import { Notice } from "../components/notice.tsx";
import { Picture } from "../components/picture.tsx";

const MAX_SHOWN = 50_000;
const BLANKS: Record<string, unknown> = { number: 0, integer: 0, boolean: false, array: [], object: {} };

export function TryDialog({ server, tool, onClose }: { server: string; tool: McpTool; onClose(): void }) {
  const [text, setText] = useState(() => JSON.stringify(startingPoint(tool.inputSchema), null, 2));
  const { data, busy, error, run } = useAction<Result<"mcp/call">>();
  const call = () =>
    run(async (client, signal) =>
      client.request("mcp/call", { server, tool: tool.name, arguments: objectOf(text) }, signal),
    );

  return (
    <Dialog
      title={`Try ${tool.name}`}
      wide
      onClose={onClose}
      onSubmit={call}
      actions={
        <Button type="submit" variant="primary" busy={busy}>
          Run
        </Button>
      }
    >
      <p className="muted">{tool.description}</p>
      <TextArea
        label="Arguments, as JSON"
        hint="The tool really runs."
        rows={5}
        spellCheck={false}
        value={text}
        onChange={setText}
        error={error}
      />
      <details>
        <summary>Schema</summary>
        <pre className="mcp-text">{JSON.stringify(tool.inputSchema, null, 2)}</pre>
      </details>
      {data?.failed && (
        <Notice level="error" live>
          The tool reports a failure.
        </Notice>
      )}
      {data && (
        <pre className="mcp-text" role="status">
          {data.text.slice(0, MAX_SHOWN)}
        </pre>
      )}
      {data?.images?.map((image) => (
        <Picture key={image.data} of={image} className="mcp-image" alt="From the tool" />
      ))}
    </Dialog>
  );
}

function startingPoint({ properties, required }: McpTool["inputSchema"]): Record<string, unknown> {
  const names: string[] = Array.isArray(required) ? required : [];
  return Object.fromEntries(
    names.map((name) => {
      const field = Object(Object(properties)[name]);
      return [name, field.default ?? field.enum?.[0] ?? BLANKS[field.type] ?? ""];
    }),
  );
}

function objectOf(text: string): Record<string, unknown> {
  const value = JSON.parse(text.trim() || "{}");
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new Error("The arguments must be one JSON object.");
  return value;
}
