import { translatorOf } from "../../context/localization.js";
import type { RunningView } from "../../context/view.js";
import { isNil, optionChecker } from "../arguments.js";
import { NumberFormat, readNumber } from "./number-format.js";
import {
  type CurrencyOptions,
  DELIMITER_KEYS,
  type DelimiterOptions,
  type FormattedNumber,
  type Numeric,
  type PercentageOptions,
  PRECISION_KEYS,
  type PrecisionOptions,
} from "./options.js";

const delimiterOptions = optionChecker<DelimiterOptions>("numberWithDelimiter", DELIMITER_KEYS);
const precisionOptions = optionChecker<PrecisionOptions>("numberWithPrecision", PRECISION_KEYS);
const percentageOptions = optionChecker<PercentageOptions>("numberToPercentage", [...PRECISION_KEYS, "format"]);
const currencyOptions = optionChecker<CurrencyOptions>("numberToCurrency", [
  ...PRECISION_KEYS,
  "format",
  "negativeFormat",
  "unit",
]);

/** `1,234,567.891` */
export function numberWithDelimiter(this: RunningView, value: Numeric, options?: DelimiterOptions): FormattedNumber {
  const given = delimiterOptions(options);
  if (isNil(value)) return null;
  const format = new NumberFormat(translatorOf(this, given.locale), undefined, given, value);
  const number = readNumber(value, given.raise);
  return format.finish(number ? format.delimited(number) : format.piece(value));
}

/** `58.205` */
export function numberWithPrecision(this: RunningView, value: Numeric, options?: PrecisionOptions): FormattedNumber {
  const given = precisionOptions(options);
  if (isNil(value)) return null;
  const format = new NumberFormat(translatorOf(this, given.locale), "precision", given, value);
  const number = readNumber(value, given.raise);
  return format.finish(number ? format.rounded(number) : format.unread(value));
}

/** `37.500%` */
export function numberToPercentage(this: RunningView, value: Numeric, options?: PercentageOptions): FormattedNumber {
  const given = percentageOptions(options);
  if (isNil(value)) return null;
  const format = new NumberFormat(translatorOf(this, given.locale), "percentage", given, value);
  const number = readNumber(value, given.raise);
  return format.finish(format.fill(format.options.format, number ? format.rounded(number) : format.unread(value)));
}

/** `$48,213.70` */
export function numberToCurrency(this: RunningView, value: Numeric, options?: CurrencyOptions): FormattedNumber {
  const given = currencyOptions(options);
  if (isNil(value)) return null;
  const format = new NumberFormat(translatorOf(this, given.locale), "currency", given, value);
  const number = readNumber(value, given.raise);
  const rounded = number && format.round(number);
  const unread = rounded ? "" : format.unread(value).trim();
  const amount = rounded ? format.rounded(rounded.abs()) : unread.replace(/^-/, "");
  const { format: positive, unit } = format.options;
  if (!(rounded?.isNegative ?? unread.startsWith("-"))) return format.finish(format.fill(positive, amount, unit));
  // A format from the caller outranks the locale's negative one.
  const negative = given.format ? given.negativeFormat : format.options.negativeFormat;
  return format.finish(negative ? format.fill(negative, amount, unit) : `-${format.fill(positive, amount, unit)}`);
}
