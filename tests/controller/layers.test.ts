import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { REPOSITORY } from "../support/processes.js";

const SOURCE = join(REPOSITORY, "packages/controller/src");
/** Lowest first. Any other file is at the top. */
const LAYERS = ["errors.ts", "app-parts.ts", "definition", "request", "chain", "answers", "dispatch", "features"];

const layerOf = (file: string) => (LAYERS.indexOf(file.split("/")[0]!) + LAYERS.length + 1) % (LAYERS.length + 1);
const featureOf = (file: string) => /^features\/([^/.]+)/.exec(file)?.[1];

const imports = readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((from) =>
    [...readFileSync(join(SOURCE, from), "utf8").matchAll(/from "(\.[^"]+)\.js"/g)].map(([, path]) => ({
      from,
      to: join(dirname(from), `${path}.ts`),
    })),
  );

it("has the controller's layers import only downwards", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ from, to }) => layerOf(to) > layerOf(from))).toEqual([]);
});

it("has no feature of the controller import another", () => {
  const between = imports.filter(({ from, to }) => featureOf(from) && featureOf(to));
  expect(between.length).toBeGreaterThan(0);
  expect(between.filter(({ from, to }) => featureOf(from) !== featureOf(to))).toEqual([]);
});
