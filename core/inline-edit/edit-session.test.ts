import * as fc from "fast-check";
import { expect, test } from "vitest";
import type { InlineEditView } from "../../protocol/methods/inline-edit.ts";
import { linesOf } from "./draft.ts";
import { EditSession, type Report } from "./edit-session.ts";
import { Follower } from "./follow.ts";

/** An editor, and an answer that arrives one line at a time when the test says so. */
class Bench {
  readonly session: EditSession;
  view?: InlineEditView;
  private release?: (line: string | Error | undefined) => void;

  constructor(
    public text: string,
    start: number,
    end: number,
  ) {
    this.session = new EditSession("a.js", text, { start, end }, () => {});
  }

  ask(): void {
    const next = () => new Promise<string | Error | undefined>((resolve) => (this.release = resolve));
    void this.session.write(async function* ({ lines }) {
      const follower = new Follower(lines, () => false);
      for (let line = await next(); line !== undefined; line = await next()) {
        if (line instanceof Error) throw line;
        yield follower.line(line);
      }
      yield follower.end();
      return undefined;
    });
  }

  async answer(...lines: (string | Error | undefined)[]): Promise<void> {
    for (const line of lines) {
      this.release?.(line);
      await new Promise(setImmediate);
    }
  }

  sync(decision: Pick<Report, "decision" | "hunk"> = {}, isMade = true): InlineEditView {
    this.session.hear({ text: this.text, revision: this.view?.revision ?? 0, ...decision });
    const view = this.session.view(this.text);
    if (!isMade) return view;
    for (const { start, end, text } of view.edits.toReversed())
      this.text = this.text.slice(0, start) + text + this.text.slice(end);
    this.view = view;
    return view;
  }
}

const someLines = fc.array(fc.constantFrom("one()", "two()", "three 😀", "  four", "}", ""), {
  minLength: 1,
  maxLength: 8,
});
const eols = fc.constantFrom("\n", "\r\n");

test("accepting gives the model's text and rejecting the user's, whenever the editor looks", async () => {
  const property = fc.asyncProperty(
    someLines,
    someLines,
    someLines,
    eols,
    fc.array(fc.nat(2), { minLength: 18, maxLength: 18 }),
    fc.boolean(),
    async (old, first, second, eol, looks, accepts) => {
      const bench = new Bench(["top", ...old].join(eol), 1, old.length + 1);
      for (const answer of [first, second]) {
        bench.ask();
        for (const line of [...answer, undefined]) {
          await bench.answer(line);
          const look = looks.pop() ?? 0;
          if (look > 0) bench.sync({}, look === 1);
        }
      }
      expect(bench.sync({ decision: accepts ? "accept" : "reject" }).state).toBe("ended");
      expect(bench.text).toBe(["top", ...(accepts ? second : old)].join(eol));
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 300 });
});

const event = fc.oneof(
  { weight: 4, arbitrary: fc.record({ type: fc.constant("line" as const), at: fc.nat(11) }) },
  {
    weight: 3,
    arbitrary: fc.record({
      type: fc.constantFrom("insert" as const, "change" as const, "delete" as const),
      at: fc.nat(30),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({ type: fc.constantFrom("sync" as const, "lostRace" as const), at: fc.constant(0) }),
  },
  fc.record({
    type: fc.constantFrom("finish" as const, "break" as const, "refine" as const, "rejectHunk" as const),
    at: fc.nat(3),
  }),
);

test("typing, lost races, refining and a broken stream lose none of the user's lines, and reorder none", async () => {
  const property = fc.asyncProperty(
    fc.array(event, { maxLength: 40, size: "max" }),
    eols,
    fc.boolean(),
    async (events, eol, accepts) => {
      const bench = new Bench(Array.from({ length: 8 }, (_, at) => `own ${at}`).join(eol), 1, 7);
      const isOwn = (line: string): boolean => /^own|typed/.test(line);
      let own = linesOf(bench.text);
      let unseen: string[] = [];
      bench.ask();

      for (const [index, { type, at }] of events.entries()) {
        const lines = linesOf(bench.text);
        const place = at % lines.length;
        if (type === "line")
          await bench.answer(
            at < 8 && !events.slice(0, index).some((each) => each.type === "line" && each.at === at)
              ? `own ${at}`
              : `model ${index}`,
          );
        else if (type === "finish") await bench.answer(undefined);
        else if (type === "break") await bench.answer(new Error("The connection broke."));
        else if (type === "sync" || type === "lostRace") bench.sync({}, type === "sync");
        else if (type === "rejectHunk")
          bench.sync({ decision: "reject", hunk: bench.view?.hunks[at]?.id ?? "none" });
        else if (type === "refine") {
          bench.sync();
          bench.ask();
          unseen = [];
        } else {
          const added = new Set(bench.sync().hunks.flatMap((hunk) => hunk.added));
          const marked = linesOf(bench.text).map((text, line) => ({ text, isOwn: !added.has(line + 1) }));
          if (type === "delete" && marked.length < 3) continue;
          const typed =
            type === "delete"
              ? []
              : [{ text: `${type === "change" ? lines[place] : ""} typed ${index}`, isOwn: true }];
          // Words of the user's stand twice while the model moves them, and a text cannot say which one was touched.
          if (marked.filter(({ text }) => text === marked[place]?.text).length > 1) continue;
          bench.sync({}, false);
          marked.splice(place, type === "insert" ? 0 : 1, ...typed);
          bench.text = marked.map(({ text }) => text).join(eol);
          own = marked.filter((line) => line.isOwn).map(({ text }) => text);
          unseen = [...unseen, ...typed.map(({ text }) => text)].filter((text) => own.includes(text));
        }
        expect(linesOf(bench.text).filter(isOwn)).toEqual(expect.arrayContaining(own));
      }

      await bench.answer(undefined);
      bench.sync({ decision: accepts ? "accept" : "reject" });
      if (accepts) expect(linesOf(bench.text)).toEqual(expect.arrayContaining(unseen));
      else expect(bench.text).toBe(own.join(eol));
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 400 });
});

test("a hunk is decided alone, and a line that the user changed in it stays either way", async () => {
  const bench = new Bench("aa\nbb\ncc\ndd\n", 0, 4);
  bench.ask();
  await bench.answer("AA", "A2", "bb", "cc", "DD", undefined);
  expect(bench.sync().hunks).toMatchObject([
    { removed: [1], added: [2, 3] },
    { removed: [6], added: [7] },
  ]);

  bench.text = bench.text.replace("AA", "mine");
  const [first, second] = bench.sync().hunks;
  expect(bench.sync({ decision: "accept", hunk: second?.id }).state).toBe("reviewing");
  expect(bench.sync({ decision: "reject", hunk: first?.id }).state).toBe("ended");
  expect(bench.text).toBe("aa\nmine\nbb\ncc\nDD\n");
});

test("a refinement that fails leaves the proposal as it was, and an undo ends the edit", async () => {
  const bench = new Bench("aa\n", 0, 1);
  bench.ask();
  await bench.answer("bb", undefined);
  bench.ask();
  await bench.answer("cc", new Error("It broke."));
  expect(bench.sync()).toMatchObject({ state: "reviewing", message: "Nothing was changed. It broke." });
  expect(bench.text).toBe("aa\nbb\n");
  expect(bench.sync().message).toBeUndefined();

  bench.text = "aa\n";
  expect(bench.sync()).toMatchObject({ state: "ended", edits: [] });
});

test("an old line that a formatter has trimmed still goes on accept", async () => {
  const bench = new Bench("aa  \nzz\n", 0, 2);
  bench.ask();
  await bench.answer("bb", "zz", undefined);
  bench.sync();
  bench.text = bench.text.replace("aa  ", "aa");
  bench.sync({ decision: "accept" });
  expect(bench.text).toBe("bb\nzz\n");
});

test.each([
  ["accept", "a\r\nnew\r\nc"],
  ["reject", "a\r\nold\r\nc"],
] as const)("an edit that was left undecided is opened again, and ends by %s", async (decision, text) => {
  const first = new Bench("a\r\nold\r\nc", 1, 2);
  first.ask();
  await first.answer("new", undefined);
  const { hunks } = first.sync();

  const second = new Bench(first.text, 1, 3);
  second.session.resume(hunks);
  second.text = `x${first.text}`;
  second.sync();
  second.text = first.text;
  expect(second.sync()).toMatchObject({ state: "reviewing", hunks: [{ removed: [2], added: [3] }] });
  expect(second.sync({ decision }).state).toBe("ended");
  expect(second.text).toBe(text);
});

test("an old line in which a slip was made and taken back still goes with an accept", async () => {
  const bench = new Bench("a\nold\nc", 1, 2);
  bench.ask();
  await bench.answer("new", undefined);
  bench.sync();
  for (const text of ["a\noldx\nnew\nc", "a\nold\nnew\nc", "a\nnew\nc", "a\nold\nnew\nc"]) {
    bench.text = text;
    bench.sync();
  }
  bench.sync({ decision: "accept" });
  expect(bench.text).toBe("a\nnew\nc");
});
