import { assertKnownOptions } from "@millrace/support";
import { translatorOf } from "../../context/localization.js";
import type { RunningView } from "../../context/view.js";
import { MissingTranslationError } from "../../i18n/errors.js";
import type { Translator } from "../../i18n/translator.js";
import { isTree } from "../../i18n/types.js";
import { isNil, optionChecker } from "../arguments.js";
import { NumberFormat, readNumber } from "./number-format.js";
import {
  type FormattedNumber,
  type HumanOptions,
  type Numeric,
  type PercentageOptions,
  PRECISION_KEYS,
  UNIT_POWERS,
} from "./options.js";

const humanOptions = optionChecker<HumanOptions>("numberToHuman", [...PRECISION_KEYS, "format", "units"]);
const sizeOptions = optionChecker<PercentageOptions>("numberToHumanSize", [...PRECISION_KEYS, "format"]);

const UNIT_NAMES = new Set(Object.keys(UNIT_POWERS));
const STORAGE_UNITS = ["byte", "kb", "mb", "gb", "tb", "pb", "eb", "zb"];

function unitsUnder(translator: Translator, key: string): object {
  const units = translator.find(key);
  // Some locale files hold more than units here.
  if (isTree(units))
    return key.startsWith("number.")
      ? Object.fromEntries(Object.entries(units).filter(([name]) => UNIT_NAMES.has(name)))
      : units;
  throw new MissingTranslationError(translator.locale, key);
}

/** `7.42 Thousand` */
export function numberToHuman(this: RunningView, value: Numeric, options?: HumanOptions): FormattedNumber {
  const given = humanOptions(options);
  if (isNil(value)) return null;
  const translator = translatorOf(this, given.locale);
  const format = new NumberFormat(translator, "human", given, value);
  const number = readNumber(value, given.raise);
  if (!number) return format.finish(format.unread(value));
  const units = given.units ?? "number.human.decimal_units.units";
  const available = typeof units === "string" ? unitsUnder(translator, units) : units;
  assertKnownOptions(available, UNIT_NAMES, "numberToHuman's units");
  // Rounding comes first, so that 999,500 is 1 Million and not 1000 Thousand.
  const rounded = format.round(number);
  const { magnitude } = rounded;
  const [name, power] = Object.entries(UNIT_POWERS).find(
    ([each, least]) => each in available && magnitude >= least,
  ) ?? ["unit", 0];
  const scaled = rounded.scaled(-power);
  const unit =
    typeof units === "string"
      ? translator.lookup(`${units}.${name}`, { count: Number(scaled.whole) })
      : Reflect.get(units, name);
  const layout = format.options.format ?? translator.find("number.human.decimal_units.format");
  return format.finish(format.fill(layout, format.rounded(scaled), unit).trim());
}

/** `47.1 KB`, in powers of 1024. */
export function numberToHumanSize(this: RunningView, value: Numeric, options?: PercentageOptions): FormattedNumber {
  const given = sizeOptions(options);
  if (isNil(value)) return null;
  const translator = translatorOf(this, given.locale);
  const format = new NumberFormat(translator, "human", given, value);
  const number = readNumber(value, given.raise);
  if (!number) return format.finish(format.unread(value));
  const bytes = number.whole;
  const step = Math.min(Math.floor((bytes.toString(2).length - 1) / 10), STORAGE_UNITS.length - 1);
  // Dividing by 1024 is multiplying by 5^10 and moving the point ten places, which is exact.
  const scaled = number.scaled(-10 * step, 5n ** BigInt(10 * step));
  const amount = step === 0 ? number.round(0, "down").split()[0] : format.rounded(scaled);
  const count = Number(scaled.whole);
  const unit = translator.lookup(`number.human.storage_units.units.${STORAGE_UNITS[step]}`, { count });
  return format.finish(format.fill(given.format ?? translator.find("number.human.storage_units.format"), amount, unit));
}
