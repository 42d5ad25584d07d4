import { expect, onTestFinished, test } from "vitest";
import { tempFolder, writeFiles } from "../../../scripts/testing/temp-folder.ts";
import { openEmbedder } from "../../models/retrieval/embedder.ts";
import { configWith } from "../../models/test/scripted.ts";
import { vendorServer } from "../../models/test/vendor-server.ts";
import { CodeIndex } from "../code-index.ts";
import { ChunkVectors } from "./chunk-vectors.ts";

const { signal } = new AbortController();

test("past the limit the deepest files get no vector, nor does text that the index has not seen", async () => {
  const { url, requests } = vendorServer(({ body }) =>
    Response.json({ data: body.input.map((_: string, index: number) => ({ index, embedding: [1, 2] })) }),
  );
  const embedder = await openEmbedder(
    await configWith({ name: "m", provider: "openai", model: "m", apiBase: url, roles: ["embed"] }),
  );
  if (!embedder) throw new Error("The config has no embedder.");
  const root = tempFolder({ "a/b/deep.py": "a = 1\n", "a/middle.py": "b = 2\n", "top.py": "c = 3\n" });
  const index = new CodeIndex({ root, home: tempFolder() });
  const hooks = { admits: () => true, beforeBatch: async () => {}, onProgress: () => {} };
  const vectors = new ChunkVectors({ index, embedder, signal, mostChunks: 2, ...hooks });
  onTestFinished(() => vectors.close().then(() => index.close()));

  await index.refresh(signal);
  writeFiles(root, { "top.py": "c = 4444\n" });
  await vectors.update();
  await index.refresh(signal);
  await vectors.update();
  expect(requests.map(({ body }) => body.input)).toEqual([["a/middle.py\nb = 2\n"], ["top.py\nc = 4444\n"]]);
  expect(vectors.status).toEqual({ state: "ready", chunks: 2, embedded: 2, limited: true });
});
