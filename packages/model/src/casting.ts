import type { ErrorType } from "./error-messages.js";
import { instantIn } from "./time-zones.js";
import { currentLocalization } from "./translation.js";

/** An uploaded file, as far as a model needs to know it. */
export interface Attachment {
  readonly originalFilename: string;
  readonly contentType: string | undefined;
  readonly size: number;
  readonly path: string;
}

/** What an attribute of each type holds. */
export interface AttributeTypes {
  string: string;
  integer: number;
  float: number;
  /** Digits as text, such as `"19.90"`, so that none is lost. */
  decimal: string;
  boolean: boolean;
  /** `"2031-04-09"`: a day has no time zone. */
  date: string;
  /** `"14:30"`, or `"14:30:15"` when the seconds are not zero. */
  time: string;
  datetime: Date;
  file: Attachment;
  /** Anything, kept as it is given. */
  json: unknown;
}

export type AttributeType = keyof AttributeTypes;

/** The input cannot be a value of the type. */
export class CastFailure {
  readonly error: ErrorType;

  constructor(error: ErrorType) {
    this.error = error;
  }
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;
const TIME = /^((?:[01]\d|2[0-3]):[0-5]\d)(:[0-5]\d)?(?:\.\d+)?$/;
const FALSE = new Set(["0", "f", "false", "off"]);

const isScalar = (value: unknown): boolean => typeof value !== "object" && typeof value !== "function";
const isValidDate = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime());

function numberText(value: unknown): string | CastFailure {
  const text = isScalar(value) ? String(value).trim() : "";
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? text : new CastFailure("notANumber");
}

function toFloat(value: unknown): number | CastFailure {
  const text = numberText(value);
  return typeof text === "string" ? Number(text) : text;
}

function toInteger(value: unknown): number | CastFailure {
  const number = toFloat(value);
  return typeof number !== "number" || Number.isSafeInteger(number) ? number : new CastFailure("notAnInteger");
}

/** JavaScript reads 31 February as a day in March, so the day is compared with what it became. */
function dateTimeParts(value: unknown): RegExpExecArray | undefined {
  const parts = typeof value === "string" ? DATE_TIME.exec(value.trim()) : null;
  return parts && new Date(parts[1]!).toJSON()?.startsWith(parts[1]!) ? parts : undefined;
}

function toDay(value: unknown): string | CastFailure {
  return dateTimeParts(isValidDate(value) ? value.toISOString() : value)?.[1] ?? new CastFailure("notADate");
}

function toInstant(value: unknown): Date | CastFailure {
  if (isValidDate(value)) return value;
  const [, day, time = "00:00", offset] = dateTimeParts(value) ?? [];
  const date = new Date(`${day}T${time}${offset ?? "Z"}`);
  if (day === undefined || !isValidDate(date)) return new CastFailure("notADate");
  return offset ? date : instantIn(date.getTime(), currentLocalization()?.timeZone ?? "UTC");
}

function toTime(value: unknown): string | CastFailure {
  const [, minutes, seconds = ":00"] = (typeof value === "string" && TIME.exec(value.trim())) || [];
  return minutes === undefined ? new CastFailure("invalid") : minutes + (seconds === ":00" ? "" : seconds);
}

const CASTS: { readonly [Type in AttributeType]: (value: unknown) => AttributeTypes[Type] | CastFailure } = {
  string: (value) => (isScalar(value) ? String(value) : new CastFailure("invalid")),
  integer: toInteger,
  float: toFloat,
  decimal: numberText,
  boolean: (value) => (isScalar(value) ? !FALSE.has(String(value).toLowerCase()) : new CastFailure("invalid")),
  date: toDay,
  time: toTime,
  datetime: toInstant,
  file: (value) => ("originalFilename" in Object(value) ? (value as Attachment) : new CastFailure("invalid")),
  json: (value) => value,
};

export const ATTRIBUTE_TYPES: readonly string[] = Object.keys(CASTS);

/** An empty field is `null`, unless the type is text. */
export function cast(type: AttributeType, value: unknown): unknown {
  const isEmpty = typeof value === "string" && type !== "string" && type !== "json" && value.trim() === "";
  return isEmpty || value === null || value === undefined ? null : CASTS[type](value);
}
