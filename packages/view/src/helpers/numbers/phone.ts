import { isBlank, isNil, optionChecker, textOf } from "../arguments.js";
import { searchPattern } from "../text/text-search.js";
import { readNumber } from "./number-format.js";
import type { Numeric, PhoneNumberOptions } from "./options.js";

const checked = optionChecker<PhoneNumberOptions>("numberToPhone", [
  "areaCode",
  "delimiter",
  "extension",
  "countryCode",
  "pattern",
  "raise",
]);

const WITH_AREA_CODE = /(\d{1,3})(\d{3})(\d{4})$/;
const AREA_CODE_OPTIONAL = /(\d{0,3})(\d{3})(\d{4})$/;

/** `202-555-0147` */
export function numberToPhone(value: Numeric, options?: PhoneNumberOptions): string | null {
  const { areaCode, delimiter = "-", extension, countryCode, pattern, raise } = checked(options);
  if (isNil(value)) return null;
  if (raise) readNumber(value, true);
  const groups = searchPattern(pattern ?? (areaCode ? WITH_AREA_CODE : AREA_CODE_OPTIONAL));
  const digits = String(value).trim();
  let grouped = "";
  let end = 0;
  for (const match of digits.matchAll(groups)) {
    const [whole, area = "", exchange = "", line = ""] = match;
    const start = areaCode ? `(${area}) ` : area === "" ? "" : area + textOf(delimiter);
    grouped += digits.slice(end, match.index) + start + exchange + textOf(delimiter) + line;
    end = match.index + whole.length;
  }
  const country = isBlank(countryCode) ? "" : `+${countryCode}${textOf(delimiter)}`;
  return country + grouped + digits.slice(end) + (isBlank(extension) ? "" : ` x ${extension}`);
}
