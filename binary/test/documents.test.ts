import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { finishedItems, jsonEvents, setUp } from "../../scripts/testing/axle.ts";

const STREAM = "BT /F1 12 Tf 20 100 Td (Quarterly totals) Tj ET";
const PDF = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 200 200]/Contents 4 0 R
/Resources<</Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <</Length ${STREAM.length}>> stream\n${STREAM}\nendstream endobj
trailer <</Root 1 0 R>>
%%EOF`;

/** A zip archive of one stored file. */
function zipOf(name: string, text: string): Buffer {
  const pack = (...words: number[]) => Buffer.from(new Uint32Array(words).buffer);
  const [path, data] = [Buffer.from(name), Buffer.from(text)];
  const entry = Buffer.concat([
    Buffer.from([20, 0]),
    pack(0, 0, crc32(data), data.length, data.length, path.length),
  ]);
  const file = Buffer.concat([pack(0x04034b50), entry, path, data]);
  const listing = Buffer.concat([pack(0x02014b50), Buffer.from([20, 0]), entry, Buffer.alloc(14), path]);
  return Buffer.concat([
    file,
    listing,
    pack(0x06054b50, 0, 0x10001, listing.length, file.length),
    Buffer.alloc(2),
  ]);
}

/** A grey bitmap, for a width that is a multiple of four. */
function bitmap(width: number, height: number): Buffer {
  const size = 3 * width * height;
  const head = new Uint32Array([54 + size, 0, 54, 40, width, height, 0x180001, 0, size, 0, 0, 0, 0]);
  return Buffer.concat([Buffer.from("BM"), Buffer.from(head.buffer), Buffer.alloc(size, 128)]);
}

test("read_file gives the text of documents and a fitted image, and names what is damaged", async () => {
  const cell = {
    cell_type: "code",
    source: ["x = 6\n", "x * 7"],
    outputs: [{ data: { "text/plain": ["42"], "image/png": "AAAA" } }],
  };
  const files = {
    "a.PDF": PDF,
    "a.docx": zipOf(
      "word/document.xml",
      '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body><w:p><w:r><w:rPr><w:b/></w:rPr><w:t>Grüße</w:t></w:r></w:p></w:body></w:document>',
    ),
    "a.ipynb": JSON.stringify({ cells: [cell] }),
    "a.png": await new Bun.Image(bitmap(4000, 20)).png().bytes(),
    "bad.pdf": "%PDF-1.4 nothing",
    "bad.png": new Uint8Array(100),
  };
  const calls = [...Object.keys(files).map((path) => ({ path })), { path: "a.ipynb", raw: true }];
  const { run } = await setUp({
    files,
    script: [{ calls: calls.map((args) => ({ name: "read_file", args })) }, "Ok."],
  });
  const { stdout } = await run(["run", "go", "--json"]);

  const results = finishedItems(jsonEvents(stdout)).filter((item) => item.type === "tool");
  expect(results.map(({ text }) => text)).toEqual([
    "1\t[Page 1 of 1]\n2\tQuarterly totals",
    "1\t**Grüße**",
    expect.stringMatching(/Cell 1: code.*x \* 7.*42\n.*image\/png left out.*raw=true/s),
    "a.png is an image of 4000×20 pixels.",
    "bad.pdf cannot be read: it is not a valid PDF.",
    expect.stringContaining("bad.png cannot be read: it is damaged"),
    `1\t${files["a.ipynb"]}`,
  ]);
  const image = new Bun.Image(Buffer.from(results[3]?.images?.[0]?.data ?? "", "base64"));
  expect(await image.metadata()).toMatchObject({ width: 2000, height: 10 });
}, 60_000);
