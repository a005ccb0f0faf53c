import fc from "fast-check";
import { createApp, defineRoutes, LocaleFileError } from "millrace";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { parseSimpleYaml } from "../../packages/view/src/i18n/simple-yaml.js";
import { folderWith } from "../support/folder.js";
import { print } from "./support.js";

const withFile = async (code: string, file: string, locale = "en") =>
  (await print(code, { locale, localePaths: [folderWith({ "all.yml": file })] })).replace(/[\u00a0\u202f]/g, " ");

const ENGLISH_MONEY = `en: { number: { currency: { format: { negative_format: "-%u%n", separator: ".", delimiter: "," } } } }\n`;

describe("files written for Rails", () => {
  it.each([
    ["a repeated key", "en:\n  a: first\n  a: second", "second"],
    ["quotes that go on further left", 'en:\n  a: "one\ntwo\n  three"\n  b: c', "one two three"],
    ["single quotes that do", "en:\n  a: 'it''s\n  so'", "it&#39;s so"],
    ["brackets that close further left", "en:\n  a: [\n  x, 'y'\n]", "xy"],
    ["block text beside those", 'en:\n  a: |\n    k: "x\n    y"\n  b: "1\n  2"', "k: &quot;x\ny&quot;\n"],
    ["symbols as keys", ":en:\n  :a: text", "text"],
    ["a symbol that names a key", "en:\n  a: :b.c\n  b: { c: :d }\n  d: far", "far"],
    ["a symbol that names nothing", "en:\n  a: :word", "word"],
    ["no as a word", "en:\n  a: no", "no"],
    ["a bare tag", "en:\n  a: ! '%d'", "%d"],
  ])("may have %s", async (_, file, expected) => {
    expect(await withFile('t("a")', file)).toBe(expected);
  });

  it("follows a symbol into a group, in the visitor's locale", async () => {
    const file = "en:\n  a: :b\n  b: { c: English }\nno:\n  b: { c: norsk }";
    expect(await withFile('t("a.c")', file, "no")).toBe("norsk");
  });

  it("names a circle of symbols", async () => {
    await expect(withFile('t("a")', "en:\n  a: :b\n  b: :a")).rejects.toThrow(/circle of symbols/);
  });

  it.each([
    ["significant: no", "123.40"],
    ["significant: Yes", "120"],
    ["strip_insignificant_zeros: off", "123.40"],
    ["strip_insignificant_zeros: on", "123.4"],
    ["round_mode: :default", "123.40"],
  ])("reads %s", async (setting, expected) => {
    expect(
      await withFile("numberWithPrecision(123.4)", `en: { number: { format: { precision: "2", ${setting} } } }`),
    ).toBe(expected);
  });

  it.each([
    ["ru", '{ one: один, few: "%{count} дня", other: "%{count} дней" }', "один,3 дня,21 дней"],
    ["ru", '{ one: "%{count} день", other: "%{count} дня" }', "1 день,3 дня,21 день"],
    ["ru", "{ one: байт, other: байта }", "байт,байта,байт"],
    ["fil", '{ one: isa, other: "%{count}" }', "isa,3,21"],
    ["zh-YUE", '{ one: no, other: "%{count}" }', "1,3,21"],
  ])("picks plural forms in %s from %s", async (locale, forms, expected) => {
    expect(
      await withFile('[1, 3, 21].map((count) => t("a", { count })).join()', `${locale}: { a: ${forms} }`, locale),
    ).toBe(expected);
  });

  it.each([
    ['{ currency: { format: { format: "%n %u", unit: € } } }', "-1.200,50 €"],
    ['{ format: { delimiter: " " }, currency: { format: { unit: € } } }', "-1 200,50 €"],
    ['{ currency: { format: { format: "%u %n", negative_format: "%u -%n", unit: € } } }', "€ -1.200,50"],
  ])("keeps English marks out of a German amount with %s", async (number, expected) => {
    expect(await withFile("numberToCurrency(-1200.5)", `${ENGLISH_MONEY}de: { number: ${number} }`, "de")).toBe(
      expected,
    );
  });
});

describe("where the files are silent", () => {
  const TIME = 'new Date("2031-03-09T15:04:00Z")';

  it.each([
    ["de", 'l("2031-03-09")', "09.03.2031"],
    ["de", `l(${TIME}, { format: "long" })`, "9. März 2031 um 15:04"],
    ["de", `l(${TIME}, { format: "%A" })`, "Sonntag"],
    ["pl", 'l("2031-03-09", { format: "long" })', "9 marca 2031"],
    ["ja", 'l("2031-03-09", { format: "long" })', "2031年3月9日"],
    ["ko", `l(${TIME}, { format: "%-I:%M" })`, "3:04"],
    ["fr", "numberWithDelimiter(1234567.5)", "1 234 567,5"],
    ["de", "numberToCurrency(-1234.5)", "-1.234,50 $"],
    ["tr", "numberToPercentage(5, { precision: 1 })", "%5,0"],
    ["de", "numberToHuman(2_500_000)", "2,5 Millionen"],
    ["fr", "numberToHumanSize(1536)", "1,5 ko"],
    ["es", 'toSentence(["a", "b", "c"])', "a, b y c"],
    ["de", "distanceOfTimeInWords(0, 3 * 86_400)", "3 Tage"],
    ["de", "relativeTimeInWords(new Date(Date.now() - 3 * 86_400_000))", "vor 3 Tagen"],
    ["ru", "relativeTimeInWords(new Date(Date.now() + 21 * 86_400_000))", "через 21 день"],
    ["en", "relativeTimeInWords(new Date(Date.now() - 7_200_000))", "about 2 hours ago"],
    ["en", "relativeTimeInWords(new Date(Date.now() + 600_000))", "in 10 minutes"],
    ["en-GB", 'l("2031-03-09")', "2031-03-09"],
    ["not a locale", 'l("2031-03-09")', "2031-03-09"],
  ])("%s: %s", async (locale, code, expected) => {
    expect(await withFile(code, ENGLISH_MONEY, locale)).toBe(expected);
  });
});

describe("a broken locale file", () => {
  it.each([
    ["de:\n  a: b\n  c: [d", /de\.yml:3: this is not valid YAML/],
    ["de:\n  date:\n    day_names: Montag", /de\.yml:3: de\.date\.day_names must be a list of 7/],
    ["de:\n  number:\n    format:\n      precision: two", /de\.yml:4: .*precision must be a whole number/],
    ["de:\n  date:\n    order: [tag]", /de\.yml:3: .*year, month and day, not \["tag"\]/],
  ])("stops the boot: %j", (file, message) => {
    const root = folderWith({ "config/locales/de.yml": file });
    const boot = () => createApp({ root, env: "test", routes: defineRoutes(() => {}), logger: false });
    expect(boot).toThrow(LocaleFileError);
    expect(boot).toThrow(message);
  });
});

it("reads a small file without the YAML library just as the library does", () => {
  const value = fc.constantFrom(
    "",
    " Hi",
    " a b ",
    ' "a: #b"',
    " 'x'",
    ' ""',
    " no",
    " null",
    " a: b",
    " a #b",
    " é, [x]",
    "x",
    " 1",
    " :a",
  );
  const line = fc.tuple(
    fc.constantFrom("", "", " ", "  ", "    "),
    fc.constantFrom("a:", "b-c:", "constructor:", "# c"),
    value,
  );
  let read = 0;
  const agrees = (lines: string[][]) => {
    const text = lines.map((parts) => parts.join("")).join("\n");
    const simple = parseSimpleYaml(text);
    if (simple === undefined) return;
    read++;
    expect(simple).toEqual(parse(text, { uniqueKeys: false }) ?? {});
  };
  fc.assert(fc.property(fc.array(line, { maxLength: 5 }), agrees), { seed: 7, numRuns: 5000 });
  expect(read).toBeGreaterThan(500);
});

it.each([
  ['t("none", { default: [null, "a", "b"] })', "a"],
  ['t("none", { default: [["a", "b"]] }).length', "2"],
  ['l("2032-02-29")', "2032-02-29"],
  ['l("2031-07-01T00:00Z", { format: "%Z", timeZone: "Europe/Oslo" })', "CEST"],
  ["timeZoneOptionsForSelect()", expect.stringContaining('value="Europe/Kyiv"')],
  ["timeZoneOptionsForSelect()", expect.not.stringMatching(/Calcutta|Saigon/)],
  ['timeZoneOptionsForSelect("Asia/Calcutta")', expect.stringContaining('selected="selected" value="Asia/Calcutta"')],
])("%s", async (code, expected) => {
  expect(await print(code)).toEqual(expected);
});

it.each(['l("2031-02-29")', 'l("2031-04-31T10:00Z")', 'timeTag("2031-02-29")', 'timeAgoInWords("2031-06-31")'])(
  "refuses %s",
  async (code) => {
    await expect(print(code)).rejects.toThrow(/needs a valid Date/);
  },
);
