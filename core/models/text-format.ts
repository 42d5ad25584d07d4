import { asObject, asText, parseObject } from "./json.ts";
import type { AssistantMessage, Message, ModelRequest, ToolCall, ToolSpec, UserMessage } from "./model.ts";
import { FILE_TEXT } from "./text-format-parse.ts";

const GUIDE = `# Tools

Call a tool by writing its name as a tag, with a tag inside for each argument:

<read_file>
<path>src/main.py</path>
</read_file>

Write values as they are, with no quotes or escapes; lists and objects are JSON. A call inside a code block is not run. After your calls, stop: the results come in the next message. A reply with no call ends your turn.
`;

/** Code inside JSON inside tags is more than a small model can escape, so edits are taught as blocks. */
const REPLACE_IN_FILE = `replace_in_file(path, diff): Edit a file. diff is one or more of these blocks, each of whole lines that match once, without line numbers:
<<<<<<< SEARCH
old lines
=======
new lines
>>>>>>> REPLACE`;

type Incoming = Exclude<Message, AssistantMessage>;

/** Rewrites requests for a model that knows only text. A message always comes out the same, as the same object. */
export function textFormatter(): (request: ModelRequest) => ModelRequest {
  const replies = new WeakMap<Message, Message>();
  const runs = new WeakMap<Message, { from: Incoming[]; message: UserMessage }>();

  // Many chat templates want the roles to alternate, so all that lies between two replies is one message.
  const joined = (from: Incoming[]): Message[] => {
    const last = from.at(-1);
    if (!last) return [];
    const known = runs.get(last);
    if (known?.from.length === from.length && known.from.every((each, at) => each === from[at]))
      return [known.message];
    const message = joinedMessage(from);
    runs.set(last, { from, message });
    return [message];
  };

  return ({ system, messages, tools, ...rest }) => {
    const written: Message[] = [];
    const waiting: Incoming[] = [];
    for (const message of messages) {
      if (message.role !== "assistant") {
        waiting.push(message);
        continue;
      }
      const reply = replies.get(message) ?? writtenReply(message);
      replies.set(message, reply);
      written.push(...joined(waiting.splice(0)), reply);
    }
    written.push(...joined(waiting));
    return {
      ...rest,
      system: [system, "", GUIDE, ...tools.map(describe)].join("\n"),
      messages: written,
      tools: [],
    };
  };
}

function describe({ name, description, parameters }: ToolSpec): string {
  if (name === "replace_in_file") return REPLACE_IN_FILE;
  const required = Array.isArray(parameters.required) ? parameters.required : [];
  const list = Object.entries(asObject(parameters.properties) ?? {}).map(([key, schema]) => {
    const { description: meaning, ...shape } = asObject(schema) ?? {};
    const kind = Object.keys(shape).join() === "type" ? String(shape.type) : JSON.stringify(shape);
    const head = `${key}${required.includes(key) ? "" : "?"}${kind === "string" ? "" : `: ${kind}`}`;
    return asText(meaning) ? `${head} [${meaning}]` : head;
  });
  return `${name}(${list.join(", ")}): ${description}`;
}

function writtenReply(message: AssistantMessage): AssistantMessage {
  const calls = message.parts.filter((part) => part.type === "tool-call");
  if (calls.length === 0) return message;
  const said = message.parts.map((part) => (part.type === "text" ? part.text : "")).join("");
  const text = [said.trimEnd(), ...calls.map(writtenCall)].filter(Boolean).join("\n");
  const thoughts = message.parts.filter((part) => part.type === "reasoning");
  return { ...message, parts: [...thoughts, { type: "text", text }] };
}

function writtenCall({ name, arguments: json }: ToolCall): string {
  const values = parseObject(json);
  if (!values) return json;
  const lines = Object.entries(values).map(([key, value]) => {
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return `<${key}>${FILE_TEXT.has(key) ? "\n" : ""}${text}</${key}>`;
  });
  return [`<${name}>`, ...lines, `</${name}>`].join("\n");
}

function joinedMessage(messages: Incoming[]): UserMessage {
  const texts = messages.map((message) =>
    message.role === "user"
      ? message.text
      : `<tool_result name="${message.name}"${message.failed ? " failed" : ""}>\n${message.text}\n</tool_result>`,
  );
  const images = messages.flatMap((message) => message.images ?? []);
  return { role: "user", text: texts.join("\n\n"), ...(images.length > 0 && { images }) };
}
