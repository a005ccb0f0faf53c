import { ArgumentError, describeValue, isPlainObject } from "@millrace/support";
import { translatorOf } from "../../context/localization.js";
import type { View } from "../../context/view.js";
import { EMPTY, joinMarkup, type Markup, type Printable, raw, safeJoin } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { type DateParts, type DateUnit, UNITS } from "../dates/date-parts.js";
import { element, voidElement } from "../tags/element.js";
import type { SelectDateOptions } from "./date-select-options.js";
import { choicesFor } from "./date-unit-choices.js";
import { inNamespace } from "./names.js";
import { blankOption } from "./option-tags.js";
import { type Attributes, isGiven } from "./values.js";

/** Rails prints a separator as markup. Of that, a plain string keeps only line breaks. */
const withLineBreaks = (separator: Printable): Printable =>
  typeof separator === "string" ? safeJoin(separator.split(/<br ?\/?>/), raw("<br>")) : separator;

const DATE_UNITS: readonly DateUnit[] = ["year", "month", "day"];
const TIME_UNITS: readonly DateUnit[] = ["hour", "minute", "second"];
const DASH = raw(" &mdash; ");

const DISCARD_OPTIONS = {
  year: "discardYear",
  month: "discardMonth",
  day: "discardDay",
  hour: "discardHour",
  minute: "discardMinute",
  second: "discardSecond",
} as const;

/** Prints one value as selects, with hidden fields for the units that are not shown. */
export class DateSelector {
  readonly #view: View;
  readonly #parts: DateParts;
  readonly #options: SelectDateOptions;
  readonly #attributes: Attributes;
  readonly #hidden: Set<DateUnit>;

  constructor(view: View, parts: DateParts | undefined, options: SelectDateOptions, attributes: Attributes) {
    this.#view = view;
    this.#parts = { ...parts };
    this.#options = options;
    this.#attributes = attributes;
    this.#hidden = new Set(UNITS.filter((unit) => options[DISCARD_OPTIONS[unit]]));
  }

  date(): Markup {
    return this.#sequence(this.#dateUnits());
  }

  time(): Markup {
    for (const unit of DATE_UNITS) this.#hidden.add(unit);
    return this.#sequence([...(this.#options.ignoreDate ? [] : DATE_UNITS), ...this.#timeUnits()]);
  }

  datetime(): Markup {
    if (this.#options.ignoreDate) return this.time();
    if (this.#hidden.has("minute")) this.#hidden.add("second");
    return this.#sequence([...this.#dateUnits(), ...(this.#hidden.has("hour") ? [] : this.#timeUnits())]);
  }

  unit(unit: DateUnit): Markup {
    if (!this.#options.useHidden && !this.#hidden.has(unit)) return this.#select(unit);
    return unit === "second" && !this.#options.includeSeconds ? EMPTY : this.#hiddenField(unit);
  }

  #timeUnits(): readonly DateUnit[] {
    return this.#options.includeSeconds ? TIME_UNITS : TIME_UNITS.slice(0, 2);
  }

  /** The date's units in order, those that the order leaves out coming first. */
  #dateUnits(): DateUnit[] {
    const order: unknown = this.#options.order ?? translatorOf(this.#view, this.#options.locale).find("date.order");
    // Locale files written for Ruby spell the units as symbols.
    const names = (Array.isArray(order) ? order : [order]).map((name) => String(name).replace(/^:/, "") as DateUnit);
    const stranger = names.find((name) => !UNITS.includes(name));
    if (stranger !== undefined) {
      throw new ArgumentError(`A date's order holds "year", "month" and "day", not ${describeValue(stranger)}.`);
    }
    const shown = [...new Set(names)].filter((unit) => DATE_UNITS.includes(unit));
    const missing = DATE_UNITS.filter((unit) => !shown.includes(unit));
    for (const unit of missing) this.#hidden.add(unit);
    if (this.#hidden.has("month")) this.#hidden.add("day");
    // The first is the one day that every month has.
    if (this.#hidden.has("day")) this.#parts.day = 1;
    return [...missing, ...shown];
  }

  #sequence(units: readonly DateUnit[]): Markup {
    const first = units.find((unit) => !this.#hidden.has(unit));
    return joinMarkup(
      units.map((unit) => [unit === first ? null : withLineBreaks(this.#separatorBefore(unit)), this.unit(unit)]),
    );
  }

  #separatorBefore(unit: DateUnit): Printable {
    const { useHidden, dateSeparator, timeSeparator = " : ", datetimeSeparator = DASH } = this.#options;
    if (useHidden || this.#hidden.has(unit)) return null;
    if (unit === "hour") return this.#hidden.has("year") && this.#hidden.has("day") ? null : datetimeSeparator;
    return DATE_UNITS.includes(unit) ? dateSeparator : timeSeparator;
  }

  #identity(unit: DateUnit): { id: string; name: string } {
    const { prefix = "date", index, fieldName = unit, includePosition, discardType, namespace } = this.#options;
    const scope = isNil(index) ? prefix : `${prefix}[${index}]`;
    const field = includePosition ? `${fieldName}(${UNITS.indexOf(unit) + 1}i)` : fieldName;
    const name = String(discardType ? scope : scope === "" ? field : `${scope}[${field}]`);
    return { id: inNamespace(namespace, name.replace(/\]\[|[[(]/g, "_").replace(/[\])]/g, "")), name };
  }

  #hiddenField(unit: DateUnit): Markup {
    const value = DATE_UNITS.includes(unit) ? this.#parts[unit] || 1 : this.#parts[unit];
    const disabled = this.#options.disabled || this.#attributes.disabled;
    const { form } = this.#attributes;
    const attributes = { type: "hidden", ...this.#identity(unit), value, disabled, form, autocomplete: "off" };
    return joinMarkup(voidElement("input", attributes), "\n");
  }

  #prompt(unit: DateUnit): Markup | null {
    const { prompt, locale } = this.#options;
    const own = isPlainObject(prompt) ? prompt[unit] : prompt;
    if (!isGiven(own)) return null;
    const text = own === true ? translatorOf(this.#view, locale).lookup(`datetime.prompts.${unit}`) : own;
    return element("option", { value: "" }, text);
  }

  #select(unit: DateUnit): Markup {
    const { disabled, withCssClasses, includeBlank, prompt } = this.#options;
    const attributes: Attributes = { ...this.#identity(unit), ...this.#attributes };
    if (disabled) attributes.disabled = true;
    if (withCssClasses) attributes.class = [attributes.class, withCssClasses === true ? unit : withCssClasses[unit]];

    const selected = this.#parts[unit];
    const { numbers, value, text } = choicesFor(this.#view, unit, this.#options, selected);
    const lines: Printable[] = numbers.map((number) =>
      element("option", { value: value(number), selected: number === selected }, text(number)),
    );
    if (isGiven(prompt)) lines.unshift(this.#prompt(unit));
    if (includeBlank) lines.unshift(blankOption(true));
    return joinMarkup(element("select", attributes, ["\n", lines.map((line) => [line, "\n"])]), "\n");
  }
}
