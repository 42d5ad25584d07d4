import { defineConfig } from "vitest/config";

export default defineConfig({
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
