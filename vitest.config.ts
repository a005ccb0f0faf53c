import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^millrace$/, replacement: source("src/index.ts") },
      { find: /^millrace\/(\w+)$/, replacement: source("src/$1.ts") },
      { find: /^@millrace\/(\w+)$/, replacement: source("packages/$1/src/index.ts") },
      { find: /^@millrace\/(\w+)\/([\w/-]+)$/, replacement: source("packages/$1/src/$2.ts") },
    ],
  },
  test: {
    include: ["packages/*/test/**/*.test.ts", "tests/**/*.test.ts"],
    maxWorkers: 2,
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});
