import { expect, it } from "vitest";
import { folderWith } from "../support/folder.js";
import { attempt, REPOSITORY } from "../support/processes.js";

const lint = (files: Record<string, string>) =>
  attempt([process.execPath, "scripts/check-imports.mjs", folderWith(files)], REPOSITORY);
const importing = (path: string) => `import type { X } from "${path}";`;

it("accepts folders that import one way", async () => {
  const files = { "view/src/a/x.ts": importing("../b/x.js"), "view/src/b/x.ts": importing("@millrace/support") };
  expect(await lint(files)).toEqual({ code: 0, output: "" });
});

it.each(["view/src", "view/src/helpers"])("refuses a circle of three folders in %s", async (at) => {
  const files = {
    [`${at}/a/x.ts`]: importing("../b/x.js"),
    [`${at}/b/x.ts`]: importing("../c/x.js"),
    [`${at}/c/y.ts`]: importing("../a/y.js"),
  };
  expect(await lint(files)).toEqual({
    code: 1,
    output: expect.stringMatching(/circle: .*a\/x\.ts imports .*b\/; .*c\/y\.ts imports/),
  });
});

it("refuses a package that imports one above it", async () => {
  expect(await lint({ "view/src/x.ts": importing("@millrace/app") })).toEqual({
    code: 1,
    output: expect.stringContaining("not below"),
  });
});
