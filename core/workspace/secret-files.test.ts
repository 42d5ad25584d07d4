import { expect, test } from "vitest";
import { isSecretFile } from "./secret-files.ts";

test.each([
  ".env",
  "/app/.ENV.production",
  "deploy/prod.env",
  "tls/api.example.key",
  "id_ed25519",
  "server.pem.bak",
  "C:\\Users\\me\\.aws\\credentials",
  "config/secrets.yml",
])("%s is a secrets file", (path) => expect(isSecretFile(path)).toBe(true));

test.each([".env.example", ".ssh/id_rsa.pub", "src/env.ts", "src/secrets.ts", ".env/lib/site.py", "key.md"])(
  "%s is not a secrets file",
  (path) => expect(isSecretFile(path)).toBe(false),
);
