import type { View } from "../engine/view.js";
import { type DateParts, datePartsOf, padded } from "./date-parts.js";

export type TimeInputType = "date" | "time" | "datetime-local" | "month" | "week";

const WEEK = 7 * 86_400_000;

/** A week belongs to the year of its Thursday. */
function isoWeek(year: number, month: number, day: number): string {
  const thursday = new Date(0);
  thursday.setUTCFullYear(year, month - 1, day);
  thursday.setUTCDate(thursday.getUTCDate() + 4 - (thursday.getUTCDay() || 7));
  const newYear = new Date(thursday);
  newYear.setUTCMonth(0, 1);
  const week = Math.floor((thursday.getTime() - newYear.getTime()) / WEEK) + 1;
  return `${padded(thursday.getUTCFullYear(), 4)}-W${padded(week)}`;
}

function format(type: TimeInputType, parts: DateParts, includesSeconds: boolean): string | undefined {
  const { year, month, day, hour = 0, minute = 0, second = 0, millisecond = 0 } = parts;
  const time = `${padded(hour)}:${padded(minute)}${includesSeconds ? `:${padded(second)}` : ""}`;
  if (type === "time") return includesSeconds ? `${time}.${padded(millisecond, 3)}` : time;
  if (year === undefined || month === undefined) return undefined;
  const yearAndMonth = `${padded(year, 4)}-${padded(month)}`;
  if (type === "month") return yearAndMonth;
  if (day === undefined) return undefined;
  if (type === "week") return isoWeek(year, month, day);
  return type === "date" ? `${yearAndMonth}-${padded(day)}` : `${yearAndMonth}-${padded(day)}T${time}`;
}

/** A value as an input of this type needs it. Text that is no full date or time stays as it is. */
export function inputText(view: View, type: TimeInputType, value: unknown, includesSeconds = true): unknown {
  const parts = datePartsOf(view, value, type !== "time" && type !== "datetime-local");
  const text = parts && format(type, parts, includesSeconds);
  return text ?? (value instanceof Date || Array.isArray(value) ? null : value);
}
