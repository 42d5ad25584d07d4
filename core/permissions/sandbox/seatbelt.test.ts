import { expect, test } from "vitest";
import { seatbeltArguments } from "./seatbelt.ts";

const ROOT = '/Users/me/a") (allow default) ("';
const layout = {
  writable: [ROOT],
  readOnly: [`${ROOT}/.git/hooks`],
  hidden: [`${ROOT}/.env`],
  reserved: [],
  temporary: "/private/tmp/t",
  network: false,
};

test("the macOS profile takes paths only as parameters, and denies after it allows", () => {
  const [, profile = "", ...rest] = seatbeltArguments(layout);
  const paths = new Map(
    rest.flatMap((word) => (word.includes("=") ? [word.split("=") as [string, string]] : [])),
  );
  const lines = profile
    .replace(/\(param "(\w+)"\)/g, (_, name) => paths.get(name)?.replace(ROOT, "ROOT") ?? "?")
    .split("\n");

  expect(profile).not.toContain("allow default");
  expect(lines.slice(-6)).toEqual([
    "(allow file-read-data file-write* (subpath ROOT))",
    "(allow file-read-data file-write* (subpath /private/tmp/t))",
    "(deny file-write* (subpath ROOT/.git/hooks))",
    "(deny file-read-data file-write* (subpath ROOT/.env))",
    "(deny file-write-unlink (literal ROOT/.git))",
    "(deny file-write-unlink (literal ROOT))",
  ]);
});

test("the macOS profile opens the network only when asked to", () => {
  const opens = (network: boolean) => seatbeltArguments({ ...layout, network })[1]?.includes("remote ip");
  expect([opens(false), opens(true)]).toEqual([false, true]);
});
