import type { View } from "../../context/view.js";
import type { Markup } from "../../markup/index.js";
import * as checkables from "./checkable-fields.js";
import * as collections from "./collection-fields.js";
import * as dates from "./date-fields.js";
import type { FieldScope } from "./field.js";
import * as inputs from "./input-fields.js";
import * as labels from "./label.js";
import * as selects from "./select-fields.js";
import { wireText } from "./values.js";

/** A field outside a builder: `textField("post", "title")` shows `this.post.title`. */
function byObjectName<Args extends unknown[]>(
  render: (scope: FieldScope, ...args: Args) => Markup,
): (this: View, objectName: string | null, ...args: Args) => Markup {
  return function (this: View, objectName: string | null, ...args: Args): Markup {
    return render({ view: this, objectName: wireText(objectName) }, ...args);
  };
}

/** A label. Without text, it has the attribute's translated or human name. */
export const label = byObjectName(labels.label);
/**
 * An input for a line of text.
 * @example
 * textField("post", "title") // shows this.post.title
 */
export const textField = byObjectName(inputs.textField);
/** An input for a password. It does not show the attribute's value. */
export const passwordField = byObjectName(inputs.passwordField);
/** An input for a value that is sent but not shown. */
export const hiddenField = byObjectName(inputs.hiddenField);
/** An input for an upload. It makes its form multipart. */
export const fileField = byObjectName(inputs.fileField);
/** A text area. `size: "40x5"` gives its columns and rows. */
export const textArea = byObjectName(inputs.textArea);
/** A text area. `size: "40x5"` gives its columns and rows. */
export const textarea = textArea;
/** An input for an email address. */
export const emailField = byObjectName(inputs.emailField);
/** An input for a URL. */
export const urlField = byObjectName(inputs.urlField);
/** An input for a search term. */
export const searchField = byObjectName(inputs.searchField);
/** An input for a telephone number. */
export const telephoneField = byObjectName(inputs.telephoneField);
/** An input for a telephone number. */
export const phoneField = telephoneField;
/** An input for a number. `in: [1, 5]` gives `min` and `max`. */
export const numberField = byObjectName(inputs.numberField);
/** An input for a number on a slider. `in: [1, 5]` gives `min` and `max`. */
export const rangeField = byObjectName(inputs.rangeField);
/** An input for a colour. */
export const colorField = byObjectName(inputs.colorField);
/** An input for a date. */
export const dateField = byObjectName(dates.dateField);
/** An input for a time of day. */
export const timeField = byObjectName(dates.timeField);
/** An input for a date and time, in the request's time zone. */
export const datetimeField = byObjectName(dates.datetimeField);
/** An input for a date and time, in the request's time zone. */
export const datetimeLocalField = datetimeField;
/** An input for a month of a year. */
export const monthField = byObjectName(dates.monthField);
/** An input for a week of a year. */
export const weekField = byObjectName(dates.weekField);
/** A check box, after a hidden field that sends `"0"` when it is not checked. */
export const checkBox = byObjectName(checkables.checkBox);
/** A check box, after a hidden field that sends `"0"` when it is not checked. */
export const checkbox = checkBox;
/** A radio button, checked when the attribute has this value. */
export const radioButton = byObjectName(checkables.radioButton);
/** A select of values or `[text, value]` pairs. Options come first, and then HTML attributes. */
export const select = byObjectName(selects.select);
/** A select with an option for each item of a collection. */
export const collectionSelect = byObjectName(selects.collectionSelect);
/** A select with an `<optgroup>` for each group of a collection. */
export const groupedCollectionSelect = byObjectName(selects.groupedCollectionSelect);
/** A select of time zones, with `priorityZones` first. */
export const timeZoneSelect = byObjectName(selects.timeZoneSelect);
/** A select of the days of the week. */
export const weekdaySelect = byObjectName(selects.weekdaySelect);
/** A check box and a label for each item of a collection. A block lays each one out. */
export const collectionCheckBoxes = byObjectName(collections.collectionCheckBoxes);
/** A check box and a label for each item of a collection. A block lays each one out. */
export const collectionCheckboxes = collectionCheckBoxes;
/** A radio button and a label for each item of a collection. A block lays each one out. */
export const collectionRadioButtons = byObjectName(collections.collectionRadioButtons);
/** Selects for the year, month and day of an attribute. */
export const dateSelect = byObjectName(dates.dateSelect);
/** Selects for the hour and minute of an attribute. */
export const timeSelect = byObjectName(dates.timeSelect);
/** Selects for the date and time of an attribute. */
export const datetimeSelect = byObjectName(dates.datetimeSelect);
