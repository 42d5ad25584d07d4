import { UserError } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { LocalModel, LocalModelProgress } from "../../protocol/methods/local-models.ts";
import type { Result } from "../../protocol/methods.ts";
import { gigabytes } from "../../protocol/sizes.ts";
import { withClient } from "../start-core.ts";
import { confirm } from "../terminal/ask.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { print, printJson, report, showProgress } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

type Listing = Result<"localModel/list">;

const STAGES = { runtime: "Installing node-llama-cpp", download: "Downloading", verify: "Checking" };
const BAR_WIDTH = 24;

export const command = defineCommand({
  words: "list | pull [MODEL] | remove MODEL",
  flags: {
    yes: { short: "y", help: "Download without asking." },
    json: { help: "Print the list as JSON." },
    config: configFlag,
  },
  details:
    'MODEL is a name from "axle model list". "pull" also takes the path of your own GGUF file, and with no ' +
    "MODEL it offers the largest that fits this machine. It adds the model to your config.",

  run: ({ yes, json, config }, [action = "list", model, extra]) =>
    withClient("axle model", { configFile: config }, async (client) => {
      if (action === "pull" && !extra) return pull(client, model, yes ?? false);

      if (action === "list" && !model) {
        const listing = await client.request("localModel/list", {});
        if (json) printJson(listing);
        else print(table(listing));
      } else if (action === "remove" && model && !extra) {
        await client.request("localModel/remove", { model });
        report(`${model} is removed.`);
      } else {
        throw new UserError(
          "usage",
          'Use "axle model list", "axle model pull [MODEL]" or "axle model remove MODEL".',
        );
      }
      return exitCodes.done;
    }),
});

async function pull(client: Client, chosen: string | undefined, agreed: boolean): Promise<number> {
  const listing = await client.request("localModel/list", {});
  const model = chosen ?? listing.models.findLast(({ fits }) => fits)?.id;
  if (!model)
    throw new UserError(
      "usage",
      `No offered model fits in ${gigabytes(listing.memory)} of memory. Name one.`,
    );
  if (!chosen) report(`${table(listing)}\n`);

  const offer = listing.models.find(({ id }) => id === model.toLowerCase());
  const needs = [
    ...(listing.hasRuntime ? [] : ["node-llama-cpp from npm (under 100 MB)"]),
    ...(offer && offer.state !== "ready"
      ? [`${offer.title} from Hugging Face (${gigabytes(offer.bytes)})`]
      : []),
  ];
  if (offer?.fits === false) report(`${offer.title} needs more memory than this machine has.`, "yellow");
  if (needs.length > 0 && !agreed && !(await consents(`This downloads ${needs.join(" and ")}.`)))
    return exitCodes.failed;

  const controller = new AbortController();
  const stopped = stopSignal().finally(() => controller.abort());
  const line = progressLine();
  client.on("localModel/progress", line.show);
  try {
    const { name } = await client.request("localModel/pull", { model }, controller.signal).finally(line.end);
    print(`${name} is ready. Try: axle run --model "${name}" "What is in this folder?"`);
    return exitCodes.done;
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    report("Stopped. The same command goes on from here.");
    return stopped;
  }
}

async function consents(what: string): Promise<boolean> {
  if (!process.stdin.isTTY) throw new UserError("usage", `${what} Add --yes to agree.`);
  return confirm(`${what} Go on?`);
}

function progressLine(): { show(progress: LocalModelProgress): void; end(): void } {
  let shown: string | undefined;
  return {
    show({ stage, done, total }) {
      const filled = Math.round(Math.min(done / total, 1) * BAR_WIDTH);
      const bar = total
        ? ` [${"#".repeat(filled).padEnd(BAR_WIDTH)}] ${gigabytes(done)} of ${gigabytes(total)}`
        : "…";
      if (!showProgress(STAGES[stage] + bar) && stage !== shown) report(`${STAGES[stage]}…`);
      shown = stage;
    },
    end: () => void showProgress(""),
  };
}

function table({ models }: Listing): string {
  const statusOf = ({ state, fits }: LocalModel) =>
    ({ ready: "downloaded", partial: "in part", absent: fits ? "fits" : "too large" })[state];
  return models
    .map(
      (model) =>
        `${model.id.padEnd(20)}${gigabytes(model.bytes).padStart(7)}  ${statusOf(model).padEnd(12)}${model.note}`,
    )
    .join("\n");
}
