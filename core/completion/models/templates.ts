import { UserError } from "../../errors.ts";
import { type FillRequest, prefixWithSnippets } from "./fill-request.ts";

export interface Template {
  render(request: FillRequest): string;
  /** At most three, since many servers allow four and one is kept for the line end. */
  stop: string[];
}

const files = ({ snippets }: FillRequest, separator: string): string =>
  snippets.map(({ name, text }) => `${separator}${name}\n${text}\n`).join("");

/** Each is in the form that its model's own documentation or tokenizer gives. The first match wins. */
const TEMPLATES: Record<string, Template & { models: RegExp }> = {
  qwen: {
    models: /qwen.*coder|codeqwen/,
    render(request) {
      const { project, name, prefix, suffix, snippets } = request;
      const others = `<|repo_name|>${project}\n${files(request, "<|file_sep|>")}<|file_sep|>${name}\n`;
      return `${snippets.length > 0 ? others : ""}<|fim_prefix|>${prefix}<|fim_suffix|>${suffix}<|fim_middle|>`;
    },
    stop: ["<|endoftext|>", "<|file_sep|>", "<|fim_pad|>"],
  },
  codestral: {
    models: /codestral/,
    render: (request) => `[SUFFIX]${request.suffix}[PREFIX]${prefixWithSnippets(request)}`,
    stop: ["[PREFIX]", "[SUFFIX]", "</s>"],
  },
  deepseek: {
    models: /deepseek.*coder/,
    render: (request) =>
      `<｜fim▁begin｜>${prefixWithSnippets(request)}<｜fim▁hole｜>${request.suffix}<｜fim▁end｜>`,
    stop: ["<｜end▁of▁sentence｜>", "<｜fim▁begin｜>", "<|EOT|>"],
  },
  starcoder: {
    models: /star-?coder|stable-?code/,
    render: (request) =>
      `<fim_prefix>${prefixWithSnippets(request)}<fim_suffix>${request.suffix}<fim_middle>`,
    stop: ["<|endoftext|>", "<file_sep>", "<fim_prefix>"],
  },
  codellama: {
    models: /code-?llama/,
    render: (request) => `<PRE> ${prefixWithSnippets(request)} <SUF>${request.suffix} <MID>`,
    stop: ["<EOT>", "<PRE>", "<SUF>"],
  },
  codegemma: {
    models: /code-?gemma/,
    render: (request) =>
      `<|fim_prefix|>${prefixWithSnippets(request)}<|fim_suffix|>${request.suffix}<|fim_middle|>`,
    stop: ["<|file_separator|>", "<|fim_prefix|>", "<|fim_suffix|>"],
  },
};

/** `chosen` is the user's: the name of one of ours, or a text with `{{{prefix}}}` and `{{{suffix}}}`. */
export function templateFor(model: string, chosen: string | undefined): Template | undefined {
  if (chosen === undefined)
    return Object.values(TEMPLATES).find(({ models }) => models.test(model.toLowerCase()));
  if (Object.hasOwn(TEMPLATES, chosen.toLowerCase())) return TEMPLATES[chosen.toLowerCase()];
  if (/\{\{\s*prefix\s*\}\}/.test(chosen)) return ownTemplate(chosen);
  throw new UserError(
    "config",
    `autocompleteOptions.template must hold {{{prefix}}}, or be one of: ${Object.keys(TEMPLATES).join(", ")}, chat.`,
  );
}

function ownTemplate(source: string): Template {
  return {
    stop: [],
    render(request) {
      const { suffix, name, project, language } = request;
      const values = {
        prefix: prefixWithSnippets(request),
        suffix,
        filename: name,
        reponame: project,
        language,
      };
      // In one pass, so that braces in the user's code are never taken for a variable.
      const variable = /\{\{\{?\s*(prefix|suffix|filename|reponame|language)\s*\}\}\}?/g;
      return source.replace(variable, (_, key: keyof typeof values) => values[key]);
    },
  };
}
