import { createRequire } from "node:module";
import { toError } from "@millrace/support";
import type { Document } from "yaml";
import { LocaleFileError } from "./errors.js";

const RUBY_SYMBOL = /^:(?:"([\w.-]+)"|([\w.-]+))$/;
const MOST_ALIASES = 1000;
const OPTIONS = { merge: true, uniqueKeys: false, prettyErrors: false };

const QUOTED = String.raw`"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'(?!')`;
const BRACKETED = String.raw`\[(?:${QUOTED}|[^\]"'])*\]|\{(?:${QUOTED}|[^}"'])*\}`;
const BLOCK_TEXT = String.raw`^( *)[^ \n].*[:-] +[|>][-+\d]* *\n(?:(?:\1 .*)?\n)*`;
const BEFORE_VALUE = String.raw`^ *(?:- )*(?:[^\s#](?:(?!: ).)*: +)?(?:[!&]\S* +)?`;
const ENCLOSED_VALUE = new RegExp(`${BLOCK_TEXT}|(${BEFORE_VALUE})(${QUOTED}|${BRACKETED})(?= *(?:#.*)?$)`, "gm");

export const loadYaml = (): typeof import("yaml") => createRequire(import.meta.url)("yaml");

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

/** Ruby lets a value in quotes or brackets go on at any indentation, and YAML does not. No line changes its number. */
function indentContinuations(text: string): string {
  return text.replace(ENCLOSED_VALUE, (whole, _, before: string | undefined, value: string) =>
    before === undefined ? whole : before + value.replaceAll("\n", `\n${" ".repeat(before.length + 1)}`),
  );
}

function parse(given: string): [document: Document, text: string] {
  const document = loadYaml().parseDocument(given, OPTIONS);
  if (document.errors.length === 0) return [document, given];
  const text = indentContinuations(given);
  return [loadYaml().parseDocument(text, OPTIONS), text];
}

/**
 * Reads YAML as Rails does: a repeated key wins over the first, and `:name` is a symbol. `yes` and `no` stay words,
 * since they are a translation or Norway's locale more often than a switch.
 */
export function parseRubyYaml(given: string, file: string): unknown {
  const [document, text] = parse(given);
  const refuse = (offset: number, problem: string): never => {
    throw new LocaleFileError(file, lineAt(text, offset), `this is not valid YAML. ${problem}.`);
  };
  for (const { pos, message } of document.errors) refuse(pos[0], message);
  loadYaml().visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) refuse(alias.range?.[0] ?? 0, `No anchor is named ${alias.source}`);
    },
    Scalar(place, scalar, path) {
      const [, quoted, name = quoted] = (scalar.type === "PLAIN" && RUBY_SYMBOL.exec(String(scalar.source))) || [];
      if (name !== undefined) scalar.value = place === "value" && !path.some(loadYaml().isSeq) ? Symbol(name) : name;
    },
  });
  try {
    return document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (cause) {
    throw new LocaleFileError(file, undefined, `this is not valid YAML. ${toError(cause).message}.`, { cause });
  }
}

/** The line of a key in a YAML or JSON file, or of as much of the key as is written there. */
export function lineOfKey(given: string, keys: readonly string[]): number {
  const [document, text] = parse(given);
  const { isMap, isScalar } = loadYaml();
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of keys) {
    const pair = isMap(node) ? node.items.findLast((each) => isScalar(each.key) && each.key.value === key) : undefined;
    if (isScalar(pair?.key)) offset = pair.key.range?.[0] ?? offset;
    node = pair?.value;
  }
  return lineAt(text, offset);
}
