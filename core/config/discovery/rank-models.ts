/** Families that suit an agent, the best first. Names of single models would be stale within months. */
const FAMILIES = [
  /claude-sonnet/,
  /^(openai\/)?gpt-\d+(\.\d+)?(-sol)?$/,
  /^gemini-[\d.]+-(pro|flash)(-preview)?$/,
  /devstral|coder|grok-code/,
  /gpt-oss|qwen3|kimi|glm|deepseek|minimax|grok-\d|mistral-(medium|large)/,
];

/** A server's models, the likeliest choice for coding first: by family, then the highest version. */
export function rankModels(ids: string[]): string[] {
  const rank = (id: string): number => {
    // A base model only continues text.
    if (/[-:]base\b/i.test(id)) return FAMILIES.length + 1;
    const family = FAMILIES.findIndex((pattern) => pattern.test(id.toLowerCase()));
    return family < 0 ? FAMILIES.length : family;
  };
  // As a number, a date would outrank every version.
  const undated = (id: string) => id.replace(/-\d{8}$/, "");
  return ids.toSorted(
    (a, b) =>
      rank(a) - rank(b) ||
      (rank(a) < FAMILIES.length ? undated(b).localeCompare(undated(a), "en", { numeric: true }) : 0),
  );
}
