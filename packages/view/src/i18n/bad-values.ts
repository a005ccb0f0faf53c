import { describeValue } from "@millrace/support";
import { isTree, type TranslationTree } from "./types.js";

type Rule = readonly [key: RegExp, accepts: (value: unknown) => boolean, expected: string];

const DATE_UNIT = /^:?(?:year|month|day)$/;
const SWITCH = /^(?:true|false|yes|no|on|off)$/i;
const DEEPEST_RULE = 5;

const isText = (value: unknown): boolean => typeof value !== "object";
const isNames = (value: unknown, least: number): boolean =>
  Array.isArray(value) && value.length >= least && value.every((name) => name === null || isText(name));
const inNumberFormat = (names: string): RegExp =>
  new RegExp(`^number\\.(?:(?:currency|percentage|precision|human)\\.)?format\\.(?:${names})$`);

const show = (value: unknown): string =>
  Array.isArray(value) ? `[${value.slice(0, 13).map(describeValue).join(", ")}]` : describeValue(value);

/** The keys that the built-in helpers read, and would otherwise fail on, far from the file. */
const RULES: readonly Rule[] = [
  [/^date\.(?:abbr_)?day_names$/, (value) => isNames(value, 7), "a list of 7 names, from Sunday"],
  [/^date\.(?:abbr_)?month_names$/, (value) => isNames(value, 12), "a list of 12 names, after an empty first entry"],
  [
    /^date\.order$/,
    (value) => Array.isArray(value) && value.every((unit) => DATE_UNIT.test(String(unit))),
    "a list of year, month and day",
  ],
  [
    /^(?:date|time)\.formats\.(?:default|short|long)$/,
    (value) => typeof value === "string",
    'a pattern such as "%d.%m.%Y"',
  ],
  [/^time\.[ap]m$|^support\.array\.\w+_connector$/, isText, "text"],
  [inNumberFormat("precision"), (value) => /^-?\d{1,3}$/.test(String(value)), "a whole number"],
  [inNumberFormat("significant|strip_insignificant_zeros"), (value) => SWITCH.test(String(value)), "true or false"],
  [
    inNumberFormat("round_mode"),
    (value) => /^(?:default|up|down|truncate|ceil(?:ing)?|floor|banker|half_?(?:up|down|even))$/i.test(String(value)),
    "a mode such as half_up",
  ],
  [inNumberFormat("separator|delimiter|unit|format|negative_format"), isText, "text"],
];

export interface BadValue {
  /** From the locale down. */
  readonly keys: readonly string[];
  readonly problem: string;
}

/** The first value, in translations by locale, that a built-in helper cannot use. */
export function findBadValue(tree: TranslationTree, above: readonly string[] = []): BadValue | undefined {
  for (const [name, value] of Object.entries(tree)) {
    if (value === null || typeof value === "symbol") continue;
    const keys = [...above, name];
    const key = keys.slice(1).join(".");
    const rule = RULES.find(([pattern]) => pattern.test(key));
    if (rule && !rule[1](value)) return { keys, problem: `${keys.join(".")} must be ${rule[2]}, not ${show(value)}.` };
    const inner = isTree(value) && keys.length < DEEPEST_RULE ? findBadValue(value, keys) : undefined;
    if (inner) return inner;
  }
  return undefined;
}
