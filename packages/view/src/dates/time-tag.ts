import { captureBlock } from "../engine/blocks.js";
import type { View } from "../engine/view.js";
import type { ContentArguments } from "../forms/types.js";
import { contentAndOptions, take, takeBlock } from "../forms/values.js";
import type { HtmlAttributes } from "../helpers/attributes.js";
import { element } from "../helpers/element.js";
import { timeZoneOf, translatorOf, wallClock } from "../i18n/index.js";
import type { Markup } from "../markup/index.js";
import { instantOf } from "./date-parts.js";

export interface TimeTagOptions extends HtmlAttributes {
  /** The format of the default text, as for `l`. It is `"long"` unless given. */
  format?: string;
  /** `"date"` leaves the time out of both the text and the `datetime` attribute. */
  as?: "date" | "time";
}

const DATE_ONLY = /^\d{4}-\d\d-\d\d$/;

function machineFormat(date: Date, timeZone: string): string {
  return wallClock(date, timeZone).offset === 0 ? "%Y-%m-%dT%H:%M:%SZ" : "%Y-%m-%dT%H:%M:%S%:z";
}

/** A `<time>` element in the request's time zone. A `"2031-04-05"` string is a date without a time. */
export function timeTag(this: View, time: Date | string, ...args: ContentArguments<[], TimeTagOptions>): Markup {
  const block = takeBlock(args);
  const [content, attributes] = contentAndOptions(args);
  const { format = "long", as: kind } = {
    format: take(attributes, "format"),
    as: take(attributes, "as"),
  } as TimeTagOptions;
  const date = instantOf(time, "timeTag");
  const isDay = typeof time === "string" && DATE_ONLY.test(time);
  const as = kind ?? (isDay ? "date" : "time");
  const timeZone = isDay ? "UTC" : timeZoneOf(this);
  const localize = (pattern: string): string => translatorOf(this).localize(date, { format: pattern, as, timeZone });
  if (attributes.datetime === undefined)
    attributes.datetime = localize(as === "date" ? "%Y-%m-%d" : machineFormat(date, timeZone));
  return element("time", attributes, block ? captureBlock(block) : (content ?? localize(format)));
}
