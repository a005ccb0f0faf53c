import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/processes.js";

test("records have the types of their tables, and misuse does not compile", () => {
  const { status, stdout } = spawnSync("npx", ["tsc", "-p", "tests/records"], { cwd: REPOSITORY, encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});
