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

export const label = byObjectName(labels.label);
export const textField = byObjectName(inputs.textField);
export const passwordField = byObjectName(inputs.passwordField);
export const hiddenField = byObjectName(inputs.hiddenField);
export const fileField = byObjectName(inputs.fileField);
export const textArea = byObjectName(inputs.textArea);
export const textarea = textArea;
export const emailField = byObjectName(inputs.emailField);
export const urlField = byObjectName(inputs.urlField);
export const searchField = byObjectName(inputs.searchField);
export const telephoneField = byObjectName(inputs.telephoneField);
export const phoneField = telephoneField;
export const numberField = byObjectName(inputs.numberField);
export const rangeField = byObjectName(inputs.rangeField);
export const colorField = byObjectName(inputs.colorField);
export const dateField = byObjectName(dates.dateField);
export const timeField = byObjectName(dates.timeField);
export const datetimeField = byObjectName(dates.datetimeField);
export const datetimeLocalField = datetimeField;
export const monthField = byObjectName(dates.monthField);
export const weekField = byObjectName(dates.weekField);
export const checkBox = byObjectName(checkables.checkBox);
export const checkbox = checkBox;
export const radioButton = byObjectName(checkables.radioButton);
export const select = byObjectName(selects.select);
export const collectionSelect = byObjectName(selects.collectionSelect);
export const groupedCollectionSelect = byObjectName(selects.groupedCollectionSelect);
export const timeZoneSelect = byObjectName(selects.timeZoneSelect);
export const weekdaySelect = byObjectName(selects.weekdaySelect);
export const collectionCheckBoxes = byObjectName(collections.collectionCheckBoxes);
export const collectionCheckboxes = collectionCheckBoxes;
export const collectionRadioButtons = byObjectName(collections.collectionRadioButtons);
export const dateSelect = byObjectName(dates.dateSelect);
export const timeSelect = byObjectName(dates.timeSelect);
export const datetimeSelect = byObjectName(dates.datetimeSelect);
