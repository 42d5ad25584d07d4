import { createCssVariablesTheme, createHighlighterCoreSync, type LanguageRegistration } from "shiki/core";
import { createJavaScriptRegexEngine } from "shiki/engine/javascript";

export interface Token {
  text: string;
  color?: string;
}

export interface Job {
  code: string;
  language: string;
  /** Sent with the first job of a language. A worker in an editor cannot load files itself. */
  grammars?: LanguageRegistration[];
}

const highlighter = createHighlighterCoreSync({
  themes: [createCssVariablesTheme({ name: "axle", variablePrefix: "--axle-code-" })],
  langs: [],
  // The other engine is WebAssembly, which the content security policy does not admit.
  engine: createJavaScriptRegexEngine({ forgiving: true }),
});

function tokenize({ code, language, grammars }: Job): Token[][] | undefined {
  try {
    if (grammars) highlighter.loadLanguageSync(grammars);
    return highlighter
      .codeToTokensBase(code, {
        lang: language,
        theme: "axle",
        tokenizeMaxLineLength: 1000,
        tokenizeTimeLimit: 3000,
      })
      .map((line) => line.map(({ content, color }) => ({ text: content, color })));
  } catch {
    return undefined;
  }
}

self.onmessage = ({ data }: MessageEvent<Job>) => self.postMessage(tokenize(data));
