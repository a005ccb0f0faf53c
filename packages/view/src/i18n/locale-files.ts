import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText, EncodingError, toError } from "@millrace/support";
import { LocaleFileError } from "./errors.js";
import { isTree, type TranslationTree } from "./types.js";

const LOCALE_FILE = /\.(?:ya?ml|json)$/i;
const HIDDEN_FILE = /(?:^|[\\/])\./;
const RUBY_SYMBOL = /^:\w+$/;
const MOST_ALIASES = 1000;

const loadYaml = (): typeof import("yaml") => createRequire(import.meta.url)("yaml");

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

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

function parseYaml(text: string, file: string): unknown {
  const yaml = loadYaml();
  const document = yaml.parseDocument(text, { merge: true, prettyErrors: false });
  const refuse = (offset: number, problem: string): never => {
    throw new LocaleFileError(file, lineAt(text, offset), `this is not valid YAML. ${problem}.`);
  };
  for (const { pos, message } of document.errors) refuse(pos[0], message);
  yaml.visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) refuse(alias.range?.[0] ?? 0, `No anchor is named ${alias.source}`);
    },
    // Rails' files write `date.order` as Ruby symbols.
    Scalar(_, scalar) {
      if (scalar.type === "PLAIN" && RUBY_SYMBOL.test(String(scalar.source))) scalar.value = scalar.source?.slice(1);
    },
  });
  try {
    return document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (cause) {
    throw new LocaleFileError(file, undefined, `this is not valid YAML. ${toError(cause).message}.`, { cause });
  }
}

/** Reads one file into translations by locale. */
export function readLocaleFile(file: string): TranslationTree {
  const text = readText(file);
  if (text.trim() === "") return {};
  const content = (/\.json$/i.test(file) ? parseJson(text, file) : parseYaml(text, file)) ?? {};
  const hint = 'The top-level keys of a locale file are locales, such as "en", with the translations under them.';
  if (!isTree(content)) throw new LocaleFileError(file, 1, `this holds no keys. ${hint}`);
  for (const [locale, tree] of Object.entries(content)) {
    if (tree === null || isTree(tree)) continue;
    const line = text.split("\n").findIndex((each) => each.replace(/^[\s{"']+/, "").startsWith(locale)) + 1;
    throw new LocaleFileError(file, line || 1, `"${locale}" is not under a locale. ${hint}`);
  }
  return content;
}
