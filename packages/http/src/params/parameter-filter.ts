import { unescape as decodeLeniently } from "node:querystring";
import { ArgumentError, describeValue } from "@millrace/support";
import { Params } from "./params.js";
import { UploadedFile } from "./uploaded-file.js";
import { isHash } from "./values.js";

/** Part of a key in any case, a pattern for a key, or a dotted path such as `"card.number"`. */
export type ParameterPattern = string | RegExp;

export const DEFAULT_FILTERED_PARAMETERS: readonly ParameterPattern[] =
  "passw email secret token _key apikey privatekey accesskey crypt salt certificate otp ssn cvv cvc".split(" ");

const FILTERED = "[FILTERED]";

/** Hides sensitive values from logs and error pages. */
export interface ParameterFilter {
  params(params: Params | Readonly<Record<string, unknown>>): Record<string, unknown>;
  /** Filters the query of a path or URL. */
  url(url: string): string;
}

type Matcher = (key: string, path: string) => boolean;

function matcherFor(pattern: ParameterPattern): Matcher {
  if (pattern instanceof RegExp) {
    const isPath = pattern.source.includes("\\.");
    return (key, path) => (isPath ? path : key).search(pattern) !== -1;
  }
  if (typeof pattern !== "string" || pattern === "") {
    throw new ArgumentError(`A filtered parameter is a string or a RegExp, not ${describeValue(pattern)}.`);
  }
  const part = pattern.toLowerCase();
  return (key, path) => (part.includes(".") ? path : key).toLowerCase().includes(part);
}

// Only a path's end can newly match, and a long key must not be scanned again for each value under it.
const LONGEST_PARENT_PATH = 256;

export function parameterFilter(patterns: readonly ParameterPattern[] = DEFAULT_FILTERED_PARAMETERS): ParameterFilter {
  const matchers = patterns.map(matcherFor);
  const isSecret: Matcher = (key, path) => matchers.some((matches) => matches(key, path));
  const under = (path: string): string => `${path.slice(-LONGEST_PARENT_PATH)}.`;

  function filterValue(value: unknown, parent: string): unknown {
    if (value instanceof Params) return filterValue(value.toUnsafeHash(), parent);
    if (value instanceof UploadedFile) return value.toJSON();
    if (Array.isArray(value)) return value.map((each) => filterValue(each, parent));
    if (!isHash(value)) return value;
    const entries = Object.entries(value).map(([key, each]) => [
      key,
      isSecret(key, parent + key) ? FILTERED : filterValue(each, under(parent + key)),
    ]);
    return Object.fromEntries(entries);
  }

  function filterPair(pair: string): string {
    const equals = pair.indexOf("=");
    if (equals === -1) return pair;
    let parent = "";
    for (const key of decodeLeniently(pair.slice(0, equals).replaceAll("+", " ")).match(/[^[\]]+/g) ?? []) {
      if (isSecret(key, parent + key)) return `${pair.slice(0, equals)}=${FILTERED}`;
      parent = under(parent + key);
    }
    return pair;
  }

  return {
    params: (params) => filterValue(params, "") as Record<string, unknown>,
    url(url) {
      const start = url.indexOf("?") + 1;
      return start === 0 ? url : url.slice(0, start) + url.slice(start).split("&").map(filterPair).join("&");
    },
  };
}
