import { defineConfig } from "vitest/config";
import { embeddedFiles } from "./scripts/testing/embedded-files.ts";

export default defineConfig({
  plugins: [embeddedFiles()],
  test: {
    include: ["{protocol,core,native,binary,gui,extensions,scripts}/**/*.test.{ts,tsx}"],
    exclude: ["**/node_modules/**", "**/fixtures/**"],
    // Generous on purpose: tests wait for events, and only benchmarks judge speed.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    env: { AXLE_DISCOVER: "0" },
  },
});
