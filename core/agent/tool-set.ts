import { z } from "zod";
import { ToolError } from "../errors.ts";
import type { ToolSpec } from "../models/model.ts";
import { defineTool, type Tool, text } from "../tools/tool.ts";
import { specOf } from "../tools/tools.ts";
import type { History } from "./history.ts";

const LoadInput = z.object({ names: z.array(z.string()).min(1) });

/** The tools of a turn. A deferred one costs the prompt one line until the model loads it, and can be called even so. */
export class ToolSet {
  private last?: { given: readonly Tool[]; loaded: number; all: Tool[]; specs: ToolSpec[] };

  constructor(
    private readonly current: () => readonly Tool[],
    private readonly history: History,
  ) {}

  all(): readonly Tool[] {
    return this.settled().all;
  }

  /** The same list for as long as nothing changes, so that a provider can keep its wire form. */
  specs(): readonly ToolSpec[] {
    return this.settled().specs;
  }

  /** From the next step on, the model is shown these in full. */
  load(names: readonly string[]): void {
    const isDeferred = (name: string) =>
      this.all().some((tool) => tool.name === name && tool.deferred !== undefined);
    const fresh = names.filter((name) => isDeferred(name) && !this.history.loadedTools.has(name));
    if (fresh.length > 0) this.history.add([{ type: "tools", names: fresh }]);
  }

  private settled(): NonNullable<ToolSet["last"]> {
    const given = this.current();
    const { loadedTools } = this.history;
    const { last } = this;
    const isSame = last?.given.length === given.length && given.every((tool, at) => tool === last.given[at]);
    if (isSame && last.loaded === loadedTools.size) return last;

    // The first of a name wins, so nothing can take the place of a built-in tool.
    const unique = [...Map.groupBy(given, ({ name }) => name).values()].flatMap((same) => same.slice(0, 1));
    const deferred = unique.filter((tool) => tool.deferred !== undefined);
    const always = unique.filter((tool) => tool.deferred === undefined);
    if (deferred.length > 0) always.push(this.loader(deferred));

    const shown = [
      ...always,
      ...[...loadedTools].flatMap((name) => deferred.filter((tool) => tool.name === name)),
    ];
    this.last = { given, loaded: loadedTools.size, all: [...always, ...deferred], specs: shown.map(specOf) };
    return this.last;
  }

  private loader(deferred: readonly Tool[]): Tool {
    const lines = deferred.filter((tool) => tool.deferred).map((tool) => `${tool.name}: ${tool.deferred}`);
    return defineTool({
      name: "load_tools",
      description: ["Make more tools available, by name.", ...lines].join("\n"),
      input: LoadInput,
      access: () => ({ kind: "none" }),
      subject: ({ names }) => names.join(", "),
      run: async ({ names }) => {
        const unknown = names.filter((name) => !this.all().some((tool) => tool.name === name));
        if (unknown.length > 0)
          throw new ToolError(`There is no tool ${unknown.join(" or ")}. Nothing was loaded.`);
        this.load(names);
        return text(`Loaded: ${names.join(", ")}.`);
      },
    });
  }
}
