import { expect, test } from "vitest";
import { configWith, KEY } from "../test/scripted.ts";
import { type VendorRequest, vendorServer } from "../test/vendor-server.ts";
import { openEmbedder } from "./embedder.ts";
import { openReranker } from "./reranker.ts";

type Body = VendorRequest["body"];
const { signal } = new AbortController();
const vectorOf = (text: string) => [text.length, 1];
const listed = ({ input }: Body) => ({
  data: input.map((text: string, index: number) => ({ index, embedding: vectorOf(text) })).reverse(),
});

async function serve(provider: string, role: string, answer: (body: Body) => object, more?: object) {
  const { url, requests } = vendorServer(({ body }) => Response.json(answer(body)));
  return {
    requests,
    loaded: await configWith({
      name: "m",
      model: "m",
      provider,
      roles: [role],
      apiBase: url,
      apiKey: KEY,
      ...more,
    }),
  };
}

test.each<[string, string, string, (body: Body) => object]>([
  ["lmstudio", "/v1/embeddings", '"model":"m"', listed],
  ["voyage", "/v1/embeddings", '"input_type":"query"', listed],
  ["ollama", "/api/embed", '"model":"m"', ({ input }) => ({ embeddings: input.map(vectorOf) })],
  ["cohere", "/v2/embed", "search_query", ({ texts }) => ({ embeddings: { float: texts.map(vectorOf) } })],
  [
    "gemini",
    "/v1beta/models/m:batchEmbedContents",
    "RETRIEVAL_QUERY",
    ({ requests }) => ({
      embeddings: requests.map(({ content }: Body) => ({ values: vectorOf(content.parts[0].text) })),
    }),
  ],
  [
    "vertexai",
    "/publishers/google/models/m:predict",
    "RETRIEVAL_QUERY",
    ({ instances }) => ({
      predictions: instances.map(({ content }: Body) => ({ embeddings: { values: vectorOf(content) } })),
    }),
  ],
])("%s embeds at %s, in batches and in order", async (provider, path, mark, answer) => {
  const embedOptions = { maxBatchSize: 2, embeddingPrefixes: { query: "q:" } };
  const { loaded, requests } = await serve(provider, "embed", answer, { embedOptions });
  const vectors = await (await openEmbedder(loaded))?.embed(["a", "bb", "ccc"], "query", signal);
  expect(vectors?.map((vector) => vector[0])).toEqual([3, 4, 5]);
  expect(requests).toMatchObject([{ path, raw: expect.stringContaining(mark) }, { path }]);
});

test("Alibaba gets no more than ten texts at once", async () => {
  const { loaded, requests } = await serve("alibaba", "embed", listed);
  await (await openEmbedder(loaded))?.embed([..."abcdefghijk"], "chunk", signal);
  expect(requests.map(({ body }) => body.input.length)).toEqual([10, 1]);
});

test("Bedrock embeds one text at a time with Titan", async () => {
  const answer = ({ inputText }: Body) => ({ embedding: vectorOf(inputText), inputTextTokenCount: 1 });
  const { loaded } = await serve("bedrock", "embed", answer, { model: "amazon.titan-embed-text-v2:0" });
  const vectors = await (await openEmbedder(loaded))?.embed(["a", "bb"], "chunk", signal);
  expect(vectors?.map((vector) => vector[0])).toEqual([1, 2]);
});

const ranked = [1, 0].map((index) => ({ index, relevance_score: index / 2, relevanceScore: index / 2 }));

test.each<[string, string, object]>([
  ["voyage", "/v1/rerank", { data: ranked }],
  ["cohere", "/v2/rerank", { results: ranked }],
  ["bedrock", "/rerank", { results: ranked }],
])("%s reranks at %s, and never sees a key in a document", async (provider, path, answer) => {
  const { loaded, requests } = await serve(provider, "rerank", () => answer);
  expect(await (await openReranker(loaded))?.rerank("q", ["a", KEY], signal)).toEqual([0, 0.5]);
  expect(requests).toMatchObject([{ path, raw: expect.not.stringContaining(KEY) }]);
});

test("a missing vector is an error, and a role that no model has gives nothing", async () => {
  const { loaded } = await serve("openai", "embed", () => listed({ input: ["a"] }));
  await expect((await openEmbedder(loaded))?.embed(["a", "b"], "chunk", signal)).rejects.toThrow(
    "one vector for each",
  );
  expect(await openReranker(loaded)).toBeUndefined();
});

test.each([
  [400, "This model's maximum context length is 512 tokens."],
  [500, "input is too large to process. increase the physical batch size"],
])("a text that a server refuses with %i for its length is cut until it fits", async (status, message) => {
  const { url } = vendorServer(({ body }) => {
    const input: string[] = body.input ?? body.documents;
    if (input.some((text) => text.length > 800)) return Response.json({ error: { message } }, { status });
    const results = input.map((text, index) => ({ index, relevance_score: text.length }));
    return Response.json({ ...listed({ input }), results });
  });
  const loaded = await configWith({
    name: "m",
    model: "m",
    provider: "vllm",
    roles: ["embed", "rerank"],
    apiBase: url,
  });
  const texts = ["a".repeat(1500), "b".repeat(200)];

  const vectors = await (await openEmbedder(loaded))?.embed(texts, "chunk", signal);
  expect(vectors?.map(([length]) => length)).toEqual([735, 200]);
  expect(await (await openReranker(loaded))?.rerank("q", texts, signal)).toEqual([735, 200]);
});
