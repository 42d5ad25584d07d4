import type { ChatItem, Sampling } from "./jobs.ts";

// The part of node-llama-cpp that Axle uses. The package is installed on the user's machine, not in this project.

interface Generation extends Omit<Sampling, "stop"> {
  signal: AbortSignal;
  customStopTriggers?: string[];
  repeatPenalty?: false;
  onTextChunk?(text: string): void;
  onResponseChunk?(chunk: { segmentType?: "thought" | "comment"; text: string; tokens: number[] }): void;
}

interface Generated {
  metadata: { stopReason: string };
}

type Tokenizer = (text: string) => number[];

interface LlamaModel {
  tokenizer: Tokenizer;
  trainContextSize: number;
  createContext(options: { contextSize: { max: number } }): Promise<{
    contextSize: number;
    getSequence(): object;
  }>;
}

export interface LlamaApi {
  getLlama(options: { build: "never"; skipDownload: true; progressLogs: false; logLevel: "error" }): Promise<{
    maxThreads: number;
    cpuMathCores: number;
    loadModel(options: { modelPath: string }): Promise<LlamaModel>;
  }>;

  LlamaChat: new (options: {
    contextSequence: object;
  }) => {
    chatWrapper: {
      generateContextState(options: { chatHistory: ChatItem[] }): {
        contextText: { tokenize(tokenizer: Tokenizer): number[] };
      };
    };
    generateResponse(
      history: ChatItem[],
      options: Generation & { contextShift: { size: number } },
    ): Promise<Generated>;
  };

  LlamaCompletion: new (options: {
    contextSequence: object;
  }) => {
    infillSupported: boolean;
    generateCompletionWithMeta(prefix: string, options: Generation): Promise<Generated>;
    generateInfillCompletionWithMeta(prefix: string, suffix: string, options: Generation): Promise<Generated>;
  };
}
