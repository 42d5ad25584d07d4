import { UserError } from "../../errors.ts";
import { Engine, placeProgram } from "../../models/local/engine.ts";
import type { EmbedJob } from "../../models/local/jobs.ts";
import type { Embedder } from "../../models/retrieval/embedder.ts";
import programPath from "./embedding-process.ts" with { type: "file" };
import { isInstalled, MODEL, placesIn } from "./install.ts";

const IDLE_MS = 120_000;

/** The built-in model, in a child process that starts with the first text. Like Continue, it ignores the entry's `model`. */
export function localEmbedder(home: string, name: string): Embedder {
  const { runtime, folder, file } = placesIn(home);
  let engine: Engine<EmbedJob> | undefined;

  return {
    name,
    id: JSON.stringify(["transformers.js", MODEL]),
    async embed(texts, _, signal) {
      if (!isInstalled(home)) {
        const advice = 'Install it in Settings, or with "axle index --install-model".';
        throw new UserError("config", `The built-in embedding model is not installed. ${advice}`);
      }
      const program = await placeProgram(runtime, programPath);
      engine ??= new Engine({
        runtime,
        program,
        file,
        idleMs: IDLE_MS,
        // ONNX Runtime would report its use to its maker.
        env: { ORT_DISABLE_TELEMETRY: "1" },
      });

      try {
        const events = await Array.fromAsync(engine.run({ type: "embed", texts }, signal));
        const vectors = events.flatMap((event) => (event.type === "done" && event.vectors) || []);
        return vectors.map((vector) => Float32Array.from(vector));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        throw new UserError(
          "model",
          `${error.message} If this goes on, delete ${folder} and install it again.`,
        );
      }
    },
  };
}
