import { isPlainObject } from "@millrace/support";
import { assertList } from "../config/checks.js";

type Pattern = string | RegExp;

/** Names to hide beside the defaults, or a function from the defaults to the whole list. */
export type FilterParameters = readonly Pattern[] | ((defaults: readonly string[]) => readonly Pattern[]);

const DEFAULTS = [
  "passw",
  "email",
  "secret",
  "token",
  "_key",
  "crypt",
  "salt",
  "certificate",
  "otp",
  "ssn",
  "cvv",
  "cvc",
];
const FILTERED = "[FILTERED]";
const LONGEST_TEXT = 1000;
const LONGEST_URL = 4000;
const MOST_VALUES = 500;
const MOST_REMEMBERED = 500;
/** V8 keeps a longer name as a slice, which would keep a whole request body alive. */
const LONGEST_REMEMBERED = 12;

const shorten = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length)}…` : text);

/** Lets `_key` find `apiKey` and `api-key` as well as `api_key`. */
const spellOut = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replaceAll("-", "_")
    .toLowerCase();

function decodeName(name: string): string {
  // Only ASCII escapes matter for a match, and a name that is not valid UTF-8 must still be filtered.
  try {
    return decodeURIComponent(name);
  } catch {
    return name.replace(/%([0-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}

/** Hides sensitive parameters, at any depth, from logs and error pages. */
export class ParameterFilter {
  readonly #fragments: string[];
  readonly #expressions: RegExp[];
  /** The same few names come in every request. */
  readonly #verdicts = new Map<string, boolean>();

  constructor(option: FilterParameters = []) {
    const listed = typeof option === "function" ? option(DEFAULTS) : option;
    assertList(listed, "filterParameters", "a name or a regular expression", (item) =>
      typeof item === "string" ? item !== "" : item instanceof RegExp,
    );
    const patterns = typeof option === "function" ? listed : [...DEFAULTS, ...listed];
    const names = patterns.filter((each) => typeof each === "string");
    this.#fragments = [...new Set(names.flatMap((name) => [name.toLowerCase(), spellOut(name)]))];
    this.#expressions = patterns.filter((each) => each instanceof RegExp);
  }

  /** A copy that is safe to show, and of bounded size. */
  params(params: Record<string, unknown>): Record<string, unknown> {
    return this.#copy(params, "", { left: MOST_VALUES }) as Record<string, unknown>;
  }

  /** A path and query with the values of sensitive parameters hidden. */
  url(target: string): string {
    const url = shorten(target, LONGEST_URL);
    const start = url.indexOf("?") + 1;
    if (start === 0) return url;
    const pairs = url.slice(start).split("&");
    return url.slice(0, start) + pairs.map((pair) => this.#pair(pair)).join("&");
  }

  #pair(pair: string): string {
    const equals = pair.indexOf("=");
    if (equals === -1) return pair;
    let path = "";
    for (const key of decodeName(pair.slice(0, equals)).split(/[[\]]+/, 32)) {
      path = path === "" ? key : `${path}.${key}`;
      if (this.#hides(key, path)) return pair.slice(0, equals + 1) + FILTERED;
    }
    return pair;
  }

  /** Whether a parameter of this name is hidden at the top level. */
  hides(name: string): boolean {
    return this.#hides(name, shorten(name, LONGEST_TEXT));
  }

  #hides(key: string, path: string): boolean {
    if (key !== path || key.length > LONGEST_REMEMBERED) return this.#matches(key, path);
    let isHidden = this.#verdicts.get(key);
    if (isHidden === undefined) {
      if (this.#verdicts.size === MOST_REMEMBERED) this.#verdicts.clear();
      isHidden = this.#matches(key, path);
      this.#verdicts.set(key, isHidden);
    }
    return isHidden;
  }

  #matches(key: string, path: string): boolean {
    const lowered = path.toLowerCase();
    const spelled = spellOut(path);
    return (
      this.#fragments.some((fragment) => lowered.includes(fragment) || spelled.includes(fragment)) ||
      this.#expressions.some((expression) => key.search(expression) !== -1 || path.search(expression) !== -1)
    );
  }

  #copy(value: unknown, path: string, budget: { left: number }): unknown {
    if (typeof value === "string") return shorten(value, LONGEST_TEXT);
    if (typeof value !== "object" || value === null) return value;
    if (!Array.isArray(value) && !isPlainObject(value)) return `[${value.constructor.name}]`;

    const entries: [string, unknown][] = [];
    for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      if (budget.left-- <= 0) {
        entries.push(["…", "…"]);
        break;
      }
      if (typeof key === "number") {
        entries.push(["", this.#copy(item, path, budget)]);
        continue;
      }
      const name = shorten(key, LONGEST_TEXT);
      const inner = path === "" ? name : `${path}.${name}`;
      entries.push([name, this.#hides(key, inner) ? FILTERED : this.#copy(item, inner, budget)]);
    }
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  }
}
