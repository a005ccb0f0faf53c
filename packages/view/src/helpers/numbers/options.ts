import type { Markup } from "../../markup/index.js";
import type { RoundMode } from "./decimal.js";

/** A number, or its digits as text. A decimal library's value is read through its `toString`. */
export type Numeric = number | bigint | string | { toString(): string } | null | undefined;

/** A string, or markup when an option was markup. `null` for a number that is `null` or `undefined`. */
export type FormattedNumber = string | Markup | null;

type Piece = string | Markup;

export interface DelimiterOptions {
  /** In place of the render's locale. */
  locale?: string;
  /** Between the whole part and the fraction. */
  separator?: Piece;
  /** Between groups of digits. */
  delimiter?: Piece | null;
  /** The delimiter follows each match in the whole part. */
  delimiterPattern?: RegExp;
  /** Throws `InvalidNumberError` for a value that is not a number. */
  raise?: boolean;
}

export interface PrecisionOptions extends DelimiterOptions {
  /** Decimal places, or digits when `significant`. `null` does not round. */
  precision?: number | null;
  /** Makes `precision` count digits, and not decimal places. */
  significant?: boolean;
  /** `"halfUp"` by default. */
  roundMode?: RoundMode | "default" | "truncate" | "banker" | "ceil";
  /** Drops the zeros that end the fraction. */
  stripInsignificantZeros?: boolean;
}

export interface PercentageOptions extends PrecisionOptions {
  /** `%n` is the number, and `%u` its unit where it has one. */
  format?: Piece;
}

export interface CurrencyOptions extends PercentageOptions {
  /** The currency's sign, such as `"€"`. */
  unit?: Piece;
  /** The format of an amount below zero, such as `"(%u%n)"`. */
  negativeFormat?: Piece;
}

export const UNIT_POWERS = {
  quadrillion: 15,
  trillion: 12,
  billion: 9,
  million: 6,
  thousand: 3,
  hundred: 2,
  ten: 1,
  unit: 0,
  deci: -1,
  centi: -2,
  mili: -3,
  micro: -6,
  nano: -9,
  pico: -12,
  femto: -15,
} as const;

export interface HumanOptions extends PercentageOptions {
  /** The names of the units to use, or the translation key that holds them. */
  units?: string | Readonly<Partial<Record<keyof typeof UNIT_POWERS, Piece>>>;
}

export interface PhoneNumberOptions {
  /** Puts the area code in brackets. */
  areaCode?: boolean;
  /** Between the groups; `"-"` by default. */
  delimiter?: string;
  /** Follows the number, after an `x`. */
  extension?: string | number | null;
  /** Goes before the number, after a `+`. */
  countryCode?: string | number | null;
  /** Three groups, between which the delimiter goes. */
  pattern?: RegExp;
  /** Throws `InvalidNumberError` for a value that is not a number. */
  raise?: boolean;
}

export const DELIMITER_KEYS = ["locale", "separator", "delimiter", "delimiterPattern", "raise"] as const;
export const PRECISION_KEYS = [
  ...DELIMITER_KEYS,
  "precision",
  "significant",
  "roundMode",
  "stripInsignificantZeros",
] as const;
