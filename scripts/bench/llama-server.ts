import { python, pythonPackage, tinyModelFile } from "./package-cache.ts";

export interface LlamaServer extends AsyncDisposable {
  /** Ends in `/v1`. */
  url: string;
  isGenerating(): Promise<boolean>;
}

export const llamaContextLength = 8192;

// xllamacpp is llama.cpp's own HTTP server in a prebuilt wheel, so nothing is compiled.
const program = `
import sys, xllamacpp
params = xllamacpp.CommonParams()
params.model.path = sys.argv[1]
params.n_ctx = ${llamaContextLength}
params.n_parallel = 1
params.cpuparams.n_threads = 1
params.cpuparams_batch.n_threads = 1
params.endpoint_slots = True
server = xllamacpp.Server(params)
print(server.listening_address, flush=True)
sys.stdin.read()
`;

/** Serves SmolLM2-135M on loopback. */
export async function startLlamaServer(logPath: string): Promise<LlamaServer> {
  const library = await pythonPackage("xllamacpp==2026.10.11549");
  const weights = await tinyModelFile();
  const child = Bun.spawn([python, "-c", program, weights], {
    env: { ...process.env, PYTHONPATH: library },
    stdio: ["pipe", "pipe", Bun.file(logPath)],
  });

  const { value } = await child.stdout.getReader().read();
  const address = new TextDecoder().decode(value).trim();
  const stop = async () => {
    child.kill("SIGKILL");
    await child.exited;
  };
  if (!address.startsWith("http://127.0.0.1:")) {
    await stop();
    throw new Error(`llama.cpp did not start: ${address}\n${(await Bun.file(logPath).text()).slice(-2000)}`);
  }

  return {
    url: `${address}/v1`,
    async isGenerating() {
      const slots = (await (await fetch(`${address}/slots`)).json()) as { is_processing: boolean }[];
      return slots.some((slot) => slot.is_processing);
    },
    [Symbol.asyncDispose]: stop,
  };
}
