import { camelize } from "@millrace/model";
import { ArgumentError, describeValue, didYouMean, isPlainObject } from "@millrace/support";
import type { Translator } from "../../i18n/translator.js";
import { h, isMarkup, type Markup, raw } from "../../markup/index.js";
import { textOf } from "../arguments.js";
import { searchPattern } from "../text/text-search.js";
import { Decimal, ROUND_MODES, type RoundMode } from "./decimal.js";
import type { CurrencyOptions, HumanOptions } from "./options.js";

/** A number helper with `raise: true` was given something else. */
export class InvalidNumberError extends ArgumentError {}

type Options = CurrencyOptions & HumanOptions;

const MOST_PRECISION = 1000;
const ROUND_MODE_ALIASES = new Map<string, RoundMode>([
  ["default", "halfUp"],
  ["truncate", "down"],
  ["banker", "halfEven"],
  ["ceil", "ceiling"],
]);

export function readNumber(value: unknown, shouldRaise: boolean | undefined): Decimal | undefined {
  const number = Decimal.from(value);
  if (number || !shouldRaise) return number;
  throw new InvalidNumberError(`${describeValue(value)} is not a number.`);
}

function roundModeOf(given: string): RoundMode {
  const name = given.replace(/_(\w)/, (_, letter: string) => letter.toUpperCase());
  const mode = ROUND_MODE_ALIASES.get(name) ?? ROUND_MODES.find((each) => each === name);
  if (mode) return mode;
  const hint = didYouMean(given, ROUND_MODES) || ` Use one of ${ROUND_MODES.join(", ")}.`;
  throw new ArgumentError(`${describeValue(given)} is not a roundMode.${hint}`);
}

const sectionOptions = new WeakMap<object, Options>();

/** To Ruby's YAML, `no` and `off` are `false`. */
function settingOf(name: string, value: unknown): unknown {
  if (name === "significant" || name === "strip_insignificant_zeros") return /^(?:true|yes|on)$/i.test(String(value));
  return name === "precision" ? Number(value) : value;
}

/** A locale's settings for one kind of number, under the names that options have. */
function localeOptions(translator: Translator, kind: string | undefined): Options {
  const section = translator.numberFormat(kind);
  let options = sectionOptions.get(section);
  if (!options) {
    options = Object.fromEntries(
      Object.entries(section).map(([name, value]) => [camelize(name), settingOf(name, value)]),
    );
    sectionOptions.set(section, options);
  }
  return options;
}

function withoutTrailingZeros(fraction: string): string {
  let end = fraction.length;
  while (fraction[end - 1] === "0") end--;
  return fraction.slice(0, end);
}

/** One call's options over its locale's. It writes plain text, or HTML throughout when an option is markup. */
export class NumberFormat {
  readonly options: Options;
  readonly #writesHtml: boolean;

  constructor(translator: Translator, kind: string | undefined, given: Options, value: unknown) {
    const options = { ...localeOptions(translator, kind) };
    for (const [name, each] of Object.entries(given)) if (each !== undefined) Reflect.set(options, name, each);
    const { precision } = options;
    if (precision !== null && !(Number.isInteger(precision) && Math.abs(precision!) <= MOST_PRECISION)) {
      throw new ArgumentError(
        `precision must be a whole number up to ${MOST_PRECISION}, or null, not ${describeValue(precision)}.`,
      );
    }
    const units = isPlainObject(given.units) ? Object.values(given.units) : [];
    this.options = options;
    this.#writesHtml = isMarkup(value) || Object.values(given).some(isMarkup) || units.some(isMarkup);
  }

  /** Brings a value into the form that this format writes. */
  piece(value: unknown): string {
    return this.#writesHtml ? String(h(value)) : textOf(value);
  }

  finish(written: string): string | Markup {
    return this.#writesHtml ? raw(written) : written;
  }

  /** Puts a written number and a unit in place of `%n` and `%u`. */
  fill(format: unknown, number: string, unit?: unknown): string {
    return this.piece(format).replace(/%[nu]/g, (mark) => (mark === "%n" ? number : this.piece(unit)));
  }

  round(number: Decimal): Decimal {
    const places = this.#placesFor(number);
    return places === undefined ? number : number.round(places, roundModeOf(this.options.roundMode ?? "halfUp"));
  }

  /** Writes a number as it is, with its delimiters. */
  delimited(number: Decimal): string {
    return this.#join(...number.split());
  }

  rounded(number: Decimal): string {
    const rounded = this.round(number);
    const places = this.#placesFor(rounded);
    const [whole, fraction] = rounded.split(places === undefined ? undefined : Math.max(places, 0));
    return this.#join(whole, this.options.stripInsignificantZeros ? withoutTrailingZeros(fraction) : fraction);
  }

  /** Writes what could not be read as a decimal. */
  unread(value: unknown): string {
    return typeof value === "number" ? String(value).replace("Infinity", "Inf") : this.piece(value);
  }

  #placesFor(number: Decimal): number | undefined {
    const { precision, significant } = this.options;
    if (typeof precision !== "number") return undefined;
    return significant && precision > 0 ? precision - number.magnitude - 1 : precision;
  }

  #join(whole: string, fraction: string): string {
    const { delimiterPattern, separator } = this.options;
    const delimiter = this.piece(this.options.delimiter);
    const grouped = delimiterPattern
      ? whole.replace(searchPattern(delimiterPattern), (digits) => digits + delimiter)
      : whole.replace(/\d/g, (digit, at: number) => {
          const following = whole.length - at - 1;
          return following > 0 && following % 3 === 0 ? digit + delimiter : digit;
        });
    return fraction === "" ? grouped : grouped + this.piece(separator) + fraction;
  }
}
