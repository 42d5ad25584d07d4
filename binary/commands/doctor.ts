import type { Check } from "../../core/doctor/check.ts";
import { examine } from "../../core/doctor/doctor.ts";
import { configSource } from "../config-source.ts";
import { exitCodes } from "../terminal/exit.ts";
import { print, printJson } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

const LABELS = { ok: "ok  ", warning: "warn", failed: "FAIL" };

export const command = defineCommand({
  flags: { json: { help: "Print a JSON array of the checks." }, config: configFlag },
  details: "Each model gets one short request. Exit codes: 0 all works, 1 a check failed.",

  async run({ json, config }) {
    const checks: Check[] = [];
    for await (const check of examine(configSource(config), new AbortController().signal)) {
      checks.push(check);
      if (!json)
        print(`${LABELS[check.status]}  ${check.name}: ${check.message.replaceAll("\n", "\n      ")}`);
    }
    if (json) printJson(checks);
    return checks.some(({ status }) => status === "failed") ? exitCodes.failed : exitCodes.done;
  },
});
