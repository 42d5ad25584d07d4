/** The code that speaks to a provider. See `providers.ts`. */
type Wire = "chat" | "openai" | "azure" | "anthropic" | "gemini" | "vertex" | "bedrock" | "ollama" | "vscode";

export interface Preset {
  /** The value of `provider` in the config. Continue's name, where it has one. */
  id: string;
  title: string;
  /** Absent for a vendor that has no chat models. */
  wire?: Wire;
  apiBase?: string;
  /** Other hosts of the same vendor, for another region or kind of key. */
  otherOrigins?: string[];
  /** Environment variables that hold its key, in order. */
  keyVariables: string[];
  /** A server that users run themselves: it needs no key, and its tokens cost nothing. */
  local: boolean;
  /** Config keys that a user must fill in besides `model` and a key. */
  needs?: string[];
  /** Its name in the price data, where that is not `id`. */
  catalog?: string;
}

function hosted(id: string, title: string, apiBase: string, key: string, more?: Partial<Preset>): Preset {
  return { id, title, wire: "chat", apiBase, keyVariables: [key], local: false, ...more };
}

function server(id: string, title: string, apiBase: string, more?: Partial<Preset>): Preset {
  return { id, title, wire: "chat", apiBase, keyVariables: [], local: true, ...more };
}

function cloud(
  id: string,
  title: string,
  wire: Wire,
  keyVariables: string[],
  more?: Partial<Preset>,
): Preset {
  return { id, title, wire, keyVariables, local: false, ...more };
}

/** Data only, so that set-up screens can show it without loading any provider. */
export const presets: readonly Preset[] = [
  hosted("anthropic", "Anthropic", "https://api.anthropic.com/v1", "ANTHROPIC_API_KEY", {
    wire: "anthropic",
  }),
  hosted("openai", "OpenAI", "https://api.openai.com/v1", "OPENAI_API_KEY", { wire: "openai" }),
  cloud(
    "gemini",
    "Google Gemini",
    "gemini",
    ["GEMINI_API_KEY", "GOOGLE_GENERATIVE_AI_API_KEY", "GOOGLE_API_KEY"],
    {
      apiBase: "https://generativelanguage.googleapis.com/v1beta",
      catalog: "google",
    },
  ),
  hosted("openrouter", "OpenRouter", "https://openrouter.ai/api/v1", "OPENROUTER_API_KEY"),
  cloud("azure", "Azure OpenAI", "azure", ["AZURE_OPENAI_API_KEY", "AZURE_API_KEY"], { needs: ["apiBase"] }),
  cloud("bedrock", "Amazon Bedrock", "bedrock", ["AWS_BEARER_TOKEN_BEDROCK"], {
    needs: ["region"],
    catalog: "aws",
  }),
  cloud("vertexai", "Google Vertex AI", "vertex", [], { needs: ["projectId", "region"], catalog: "google" }),
  cloud("vscode", "VS Code language models", "vscode", []),

  server("ollama", "Ollama", "http://localhost:11434", { wire: "ollama" }),
  server("lmstudio", "LM Studio", "http://localhost:1234/v1"),
  server("llama.cpp", "llama.cpp", "http://127.0.0.1:8080/v1"),
  server("vllm", "vLLM", "http://localhost:8000/v1"),
  server("llamafile", "llamafile", "http://127.0.0.1:8080/v1"),
  server("docker", "Docker Model Runner", "http://localhost:12434/engines/v1"),
  server("lemonade", "Lemonade", "http://localhost:8000/api/v1"),
  server("text-gen-webui", "Text generation web UI", "http://localhost:5000/v1"),
  server("msty", "Msty", "http://localhost:10000", { wire: "ollama" }),
  hosted("litellm", "LiteLLM", "http://localhost:4000/v1", "LITELLM_API_KEY"),

  hosted("deepseek", "DeepSeek", "https://api.deepseek.com", "DEEPSEEK_API_KEY"),
  hosted("mistral", "Mistral", "https://api.mistral.ai/v1", "MISTRAL_API_KEY", {
    otherOrigins: ["https://codestral.mistral.ai"],
  }),
  hosted("xai", "xAI", "https://api.x.ai/v1", "XAI_API_KEY", { catalog: "x-ai" }),
  hosted("groq", "Groq", "https://api.groq.com/openai/v1", "GROQ_API_KEY"),
  hosted("cerebras", "Cerebras", "https://api.cerebras.ai/v1", "CEREBRAS_API_KEY"),
  hosted("together", "Together AI", "https://api.together.xyz/v1", "TOGETHER_API_KEY"),
  hosted("fireworks", "Fireworks", "https://api.fireworks.ai/inference/v1", "FIREWORKS_API_KEY"),
  hosted("moonshot", "Moonshot", "https://api.moonshot.cn/v1", "MOONSHOT_API_KEY", {
    catalog: "moonshotai",
    otherOrigins: ["https://api.moonshot.ai"],
  }),
  hosted("zai", "Z.ai", "https://api.z.ai/api/paas/v4", "ZAI_API_KEY"),
  hosted("minimax", "MiniMax", "https://api.minimax.io/v1", "MINIMAX_API_KEY"),
  hosted(
    "alibaba",
    "Alibaba Cloud",
    "https://dashscope-intl.aliyuncs.com/compatible-mode/v1",
    "DASHSCOPE_API_KEY",
  ),
  hosted("deepinfra", "DeepInfra", "https://api.deepinfra.com/v1/openai", "DEEPINFRA_API_KEY"),
  hosted("sambanova", "SambaNova", "https://api.sambanova.ai/v1", "SAMBANOVA_API_KEY"),
  hosted("nvidia", "NVIDIA", "https://integrate.api.nvidia.com/v1", "NVIDIA_API_KEY"),
  hosted("nebius", "Nebius", "https://api.studio.nebius.ai/v1", "NEBIUS_API_KEY"),
  hosted("novita", "Novita", "https://api.novita.ai/v3/openai", "NOVITA_API_KEY"),
  hosted("siliconflow", "SiliconFlow", "https://api.siliconflow.cn/v1", "SILICONFLOW_API_KEY"),
  hosted("scaleway", "Scaleway", "https://api.scaleway.ai/v1", "SCALEWAY_API_KEY"),
  hosted("ovhcloud", "OVHcloud", "https://oai.endpoints.kepler.ai.cloud.ovh.net/v1", "OVHCLOUD_API_KEY"),
  hosted("venice", "Venice", "https://api.venice.ai/api/v1", "VENICE_API_KEY"),
  hosted("inception", "Inception", "https://api.inceptionlabs.ai/v1", "INCEPTION_API_KEY"),

  hosted("voyage", "Voyage AI", "https://api.voyageai.com/v1", "VOYAGE_API_KEY", { wire: undefined }),
  hosted("cohere", "Cohere", "https://api.cohere.ai/compatibility/v1", "COHERE_API_KEY"),
];

export function presetOf(provider: string): Preset | undefined {
  return presets.find(({ id }) => id === provider);
}

/** The hosted vendor at an address. Many configs reach one through `provider: openai`. */
export function presetAt(address: string | URL | undefined): Preset | undefined {
  if (!address) return undefined;
  const { origin } = new URL(address);
  return presets.find(
    ({ apiBase, otherOrigins }) =>
      (apiBase?.startsWith("https:") && `${apiBase}/`.startsWith(`${origin}/`)) ||
      otherOrigins?.includes(origin),
  );
}
