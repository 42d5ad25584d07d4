/** Code from elsewhere that may help. `name` is a path, as the user would write it. */
export interface Snippet {
  name: string;
  text: string;
}

/** All line ends are `\n`. */
export interface FillRequest {
  project: string;
  name: string;
  prefix: string;
  suffix: string;
  snippets: readonly Snippet[];
  language: string;
  lineComment?: string;
  oneLine: boolean;
}

/** Streams the text between prefix and suffix. Leaving the loop ends the request at the server. */
export type Fill = (request: FillRequest, signal: AbortSignal) => AsyncIterable<string>;

export function maxTokensFor({ oneLine }: FillRequest): number {
  return oneLine ? 64 : 256;
}

/** For a model that knows of no other files: the snippets stand above the code, as comments. */
export function prefixWithSnippets({ snippets, prefix, name, lineComment }: FillRequest): string {
  if (snippets.length === 0 || !lineComment) return prefix;
  const commented = snippets.map((snippet) =>
    `${snippet.name}\n${snippet.text}`.replace(/^/gm, () => `${lineComment} `),
  );
  return [...commented, `${lineComment} ${name}\n${prefix}`].join("\n\n");
}
