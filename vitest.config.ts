import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["__tests__/**/*.test.ts"],
    exclude: ["**/fixtures/**", "**/node_modules/**"],
    setupFiles: ["__tests__/support/environment.ts"],
    // Limits only catch hangs: no test measures speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: "100%",
    expect: { requireAssertions: true },
  },
});
