import { captureBlock } from "../../context/capture.js";
import { timeZoneOf, translatorOf } from "../../context/localization.js";
import type { RunningView } from "../../context/view.js";
import { DATE_ONLY } from "../../i18n/translator.js";
import { wallClock } from "../../i18n/wall-clock.js";
import type { Markup } from "../../markup/index.js";
import { takeBlock, takeOptions } from "../arguments.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { type ContentArguments, element } from "../tags/element.js";
import { instantOf } from "./date-parts.js";

export interface TimeTagOptions extends HtmlAttributes {
  /** The format of the default text, as for `l`. It is `"long"` unless given. */
  format?: string;
  /** `"date"` leaves the time out of both the text and the `datetime` attribute. */
  as?: "date" | "time";
}

function machineFormat(date: Date, timeZone: string): string {
  return wallClock(date, timeZone).offset === 0 ? "%Y-%m-%dT%H:%M:%SZ" : "%Y-%m-%dT%H:%M:%S%:z";
}

/** A `<time>` element in the request's time zone. A `"2031-04-05"` string is a date without a time. */
export function timeTag(this: RunningView, time: Date | string, ...args: ContentArguments<[], TimeTagOptions>): Markup {
  const block = takeBlock(args);
  const given = args.filter((each, at) => at === 0 || each !== undefined);
  const { format = "long", as: kind, ...attributes } = takeOptions<TimeTagOptions>(given, "timeTag");
  const date = instantOf(time, "timeTag");
  const isDay = typeof time === "string" && DATE_ONLY.test(time);
  const as = kind ?? (isDay ? "date" : "time");
  const timeZone = isDay ? "UTC" : timeZoneOf(this);
  const localize = (pattern: string): string => translatorOf(this).localize(date, { format: pattern, as, timeZone });
  if (attributes.datetime === undefined)
    attributes.datetime = localize(as === "date" ? "%Y-%m-%d" : machineFormat(date, timeZone));
  return element("time", attributes, block ? captureBlock(block) : (given[0] ?? localize(format)));
}
