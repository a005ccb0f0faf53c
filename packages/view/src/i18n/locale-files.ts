import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText, EncodingError, toError } from "@millrace/support";
import { findBadValue } from "./bad-values.js";
import { LocaleFileError } from "./errors.js";
import { lineAt, lineOfKey, loadYaml, parseRubyYaml } from "./ruby-yaml.js";
import { parseSimpleYaml } from "./simple-yaml.js";
import { isTree, type TranslationTree } from "./types.js";

const LOCALE_FILE = /\.(?:ya?ml|json)$/i;
const HIDDEN_FILE = /(?:^|[\\/])\./;

/** The locale files at or under each path, in the order they are merged. */
export function listLocaleFiles(paths: readonly (string | URL)[]): string[] {
  return paths.flatMap((each) => {
    const path = typeof each === "string" ? each : fileURLToPath(each);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new LocaleFileError(path, undefined, "there is no such file or folder. Check localePaths.");
    if (!stats.isDirectory()) return [path];
    return readdirSync(path, { recursive: true, encoding: "utf8" })
      .filter((name) => LOCALE_FILE.test(name) && !HIDDEN_FILE.test(name))
      .sort()
      .map((name) => join(path, name));
  });
}

function readText(file: string): string {
  try {
    return decodeText(readFileSync(file)).replace(/\r\n?/g, "\n");
  } catch (cause) {
    if (!(cause instanceof EncodingError))
      throw new LocaleFileError(file, undefined, toError(cause).message, { cause });
    throw new LocaleFileError(file, cause.line, `${cause.message}. Save it as UTF-8.`, { cause });
  }
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { message } = toError(cause);
    // V8 leaves the position out of some messages; a YAML parser held to JSON's values finds those.
    const offset =
      /position (\d+)/.exec(message)?.[1] ??
      loadYaml().parseDocument(text, { schema: "json" }).errors[0]?.pos[0] ??
      /,\s*\]/.exec(text)?.index ??
      text.trimEnd().length;
    throw new LocaleFileError(file, lineAt(text, Number(offset)), `this is not valid JSON. ${message}`, { cause });
  }
}

/** Reads one file into translations by locale. */
export function readLocaleFile(file: string): TranslationTree {
  const text = readText(file);
  if (text.trim() === "") return {};
  const content =
    (/\.json$/i.test(file) ? parseJson(text, file) : (parseSimpleYaml(text) ?? parseRubyYaml(text, file))) ?? {};
  const hint = 'The top-level keys of a locale file are locales, such as "en", with the translations under them.';
  if (!isTree(content)) throw new LocaleFileError(file, 1, `this holds no keys. ${hint}`);
  for (const [locale, tree] of Object.entries(content)) {
    if (tree === null || isTree(tree)) continue;
    const line = text.split("\n").findIndex((each) => each.replace(/^[\s{"']+/, "").startsWith(locale)) + 1;
    throw new LocaleFileError(file, line || 1, `"${locale}" is not under a locale. ${hint}`);
  }
  const bad = findBadValue(content);
  if (bad) throw new LocaleFileError(file, lineOfKey(text, bad.keys), bad.problem);
  return content;
}
