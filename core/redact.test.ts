import { expect, test } from "vitest";
import { findSecrets, worthMasking } from "./config/secrets.ts";
import { REDACTED, redact } from "./redact.ts";

const KEY = "sk-vendor-api03-Zq8Xw7Vu6Ts5Rp4On3Ml2";

test("a key that a cut goes through is hidden on either side of the cut", () => {
  const text = `a ${KEY.slice(0, -2)}… [line cut]\n…${KEY.slice(3)} b`;
  expect(redact(text, [KEY])).toBe(`a ${REDACTED}… [line cut]\n…${REDACTED} b`);
});

test("a vendor's prefix before an ellipsis stays", () => {
  expect(redact("Keys look like sk-vendor-…", [KEY])).toBe("Keys look like sk-vendor-…");
});

test.each([
  [{ args: ["--token", "tok-12345678"] }, "tok-12345678"],
  [{ args: ["--api-key=key-12345678"] }, "key-12345678"],
  [{ args: ["run", "-e", "SLACK_TOKEN=xoxb-12345678"] }, "xoxb-12345678"],
  [{ args: ["--header", "Authorization: Bearer tok-12345678"] }, "tok-12345678"],
  [{ args: ["postgres://app:pass-12345678@db/app"] }, "pass-12345678"],
  [{ env: { GITHUB_PAT: "ghp_12345678" } }, "ghp_12345678"],
])("the secret of the server %j is found", (server, secret) => {
  expect(worthMasking(findSecrets(server))).toEqual([secret]);
});

test.each([
  { args: ["--sort-key", "created_at", "--private-key", "~/.ssh/id_ed25519"] },
  { args: ["postgres://acmeshop:acmeshop@localhost/dev", "mysql://root:password@localhost/dev"] },
  { env: { POSTGRES_PASSWORD: "postgres" } },
])("the ordinary words of %j are not hidden from the model", (server) => {
  expect(worthMasking(findSecrets(server))).toEqual([]);
});

test("a proxy's password is hidden as written, as meant, and as its header carries it", () => {
  const secrets = worthMasking(findSecrets({ proxy: "http://me:p%40ss-12345@proxy.example.com:3128" }));
  const page = `p%40ss-12345 p@ss-12345 Proxy-Authorization: Basic ${btoa("me:p@ss-12345")}`;
  expect(redact(page, secrets)).toBe(`${REDACTED} ${REDACTED} Proxy-Authorization: Basic ${REDACTED}`);
});
