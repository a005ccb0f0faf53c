import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { loadEnvFiles, parseEnvFile } from "@millrace/app/env-file";
import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { folderWith } from "../support/folder.js";

const parse = (text: string) => Object.fromEntries(parseEnvFile(text, ".env"));

afterEach(() => {
  for (const name of Object.keys(process.env)) if (name.startsWith("ENV_TEST_")) delete process.env[name];
});

describe(".env syntax", () => {
  it.each([
    ["A=1", "1"],
    ["  export A = two words  ", "two words"],
    ["A=", ""],
    ["A=x # why", "x"],
    ["A= # why", ""],
    ["A=pa#ss=$word", "pa#ss=$word"],
    ["A=#fff", "#fff"],
    ['A="a\\nb \\"c\\" # d" # why', 'a\nb "c" # d'],
    ["A='C:\\new'", "C:\\new"],
    ['A="one\r\n  two"', "one\n  two"],
    ["# note\rA=1\r\rA=2\r", "2"],
  ])("reads %j", (text, value) => {
    expect(parse(text)).toEqual({ A: value });
  });

  it.each([
    ["A=1\nhunter2", /^\.env:2: expected NAME=value/],
    ['A=1\nB="hunter2\nC=3', /^\.env:2: the value of B has no closing "/],
    ["A='hunter2'x", /^\.env:1: the value of A goes on after/],
  ])("refuses %j by line, without quoting the value", (text, message) => {
    expect(() => parse(text)).toThrow(message);
    expect(() => parse(text)).not.toThrow(/hunter2/);
  });

  it("gives back any text that was quoted", () => {
    const text = fc.string({ unit: fc.constantFrom(..."a \"'`\\#=$né\n\t") });
    const property = fc.property(text, (value) => parse(`A=${JSON.stringify(value)}`).A === value);
    fc.assert(property, { seed: 1 });
  });
});

describe("loading .env files", () => {
  const text = "ENV_TEST_A=café\r\n";

  it.each([
    ["UTF-8 with a BOM", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ])("reads %s", (_, bytes) => {
    loadEnvFiles(folderWith({ ".env": bytes }));
    expect(process.env.ENV_TEST_A).toBe("café");
  });

  it("names the line of a legacy encoding, and loads nothing", () => {
    const folder = folderWith({ ".env": Buffer.from(`ENV_TEST_B=1\n${text}`, "latin1") });
    expect(() => loadEnvFiles(folder)).toThrow(/\.env:2: it is not valid UTF-8\. Save the file as UTF-8/);
    expect(process.env.ENV_TEST_B).toBeUndefined();
  });

  it("prefers the real environment, then the most specific file", () => {
    process.env.ENV_TEST_A = "real";
    const folder = folderWith({
      ".env": "ENV_TEST_A=base\nENV_TEST_B=base\nENV_TEST_C=base",
      ".env.production": "ENV_TEST_B=production",
      ".env.development": "ENV_TEST_C=development",
    });
    loadEnvFiles(folder, "production");
    expect(process.env).toMatchObject({ ENV_TEST_A: "real", ENV_TEST_B: "production", ENV_TEST_C: "base" });
  });

  it("ignores a folder named .env", () => {
    const folder = folderWith({});
    mkdirSync(join(folder, ".env"));
    expect(loadEnvFiles(folder)).toEqual([]);
  });
});
