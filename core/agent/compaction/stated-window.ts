const STATEMENTS = [
  // OpenAI, vLLM, OpenRouter, llama.cpp, LM Studio, xAI
  /(?:context (?:length|size|window)|maximum (?:prompt|model) length)(?: is| of)?(?: only)? \(?(\d[\d,]{2,})/i,
  // Anthropic
  /> (\d{3,}) maximum/,
  // Gemini
  /tokens allowed \(?(\d{3,})/,
];

/** The window in tokens that a server names as it refuses a request for its length. */
export function statedWindow(refusal: string): number | undefined {
  const digits = STATEMENTS.map((pattern) => pattern.exec(refusal)?.[1]).find(Boolean);
  return digits ? Number(digits.replaceAll(",", "")) : undefined;
}
