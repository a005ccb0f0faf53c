import type { RunningView } from "../../context/view.js";
import { midnight, strftime } from "../../i18n/strftime.js";
import { type DateParts, datePartsOf, padded } from "./date-parts.js";

export type TimeInputType = "date" | "time" | "datetime-local" | "month" | "week";

function format(type: TimeInputType, parts: DateParts, includesSeconds: boolean): string | undefined {
  const { year, month, day, hour = 0, minute = 0, second = 0, millisecond = 0 } = parts;
  const time = `${padded(hour)}:${padded(minute)}${includesSeconds ? `:${padded(second)}` : ""}`;
  if (type === "time") return includesSeconds ? `${time}.${padded(millisecond, 3)}` : time;
  if (year === undefined || month === undefined) return undefined;
  const yearAndMonth = `${padded(year, 4)}-${padded(month)}`;
  if (type === "month") return yearAndMonth;
  if (day === undefined) return undefined;
  if (type === "week") return strftime(new Date(midnight(year, month, day)), "%G-W%V", "UTC", () => undefined);
  return type === "date" ? `${yearAndMonth}-${padded(day)}` : `${yearAndMonth}-${padded(day)}T${time}`;
}

/** A value as an input of this type needs it. Text that is no full date or time stays as it is. */
export function inputText(view: RunningView, type: TimeInputType, value: unknown, includesSeconds = true): unknown {
  const parts = datePartsOf(view, value, type !== "time" && type !== "datetime-local");
  const text = parts && format(type, parts, includesSeconds);
  return text ?? (value instanceof Date || Array.isArray(value) ? null : value);
}
