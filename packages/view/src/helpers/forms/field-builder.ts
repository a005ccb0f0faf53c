import type { Markup } from "../../markup/index.js";
import type { Content, ContentArguments } from "../tags/element.js";
import { button, submit } from "./buttons.js";
import type { PriorityZones } from "./calendar-options.js";
import { type CheckBoxArguments, checkBox, radioButton } from "./checkable-fields.js";
import * as collections from "./collection-fields.js";
import type { SubmitArguments } from "./control-tags.js";
import * as dates from "./date-fields.js";
import type { DateSelectOptions } from "./date-select-options.js";
import type { FieldScope } from "./field.js";
import * as inputs from "./input-fields.js";
import { type LabelArguments, label } from "./label.js";
import * as selects from "./select-fields.js";
import type {
  FieldName,
  FieldOptions,
  FileFieldOptions,
  NumberRange,
  TextFieldOptions,
  TimeFieldOptions,
} from "./types.js";

/** The controls of a form builder. An alias calls the method it stands for, so one override covers both. */
export class FieldBuilder<T> {
  readonly #scope: FieldScope;

  constructor(scope: FieldScope) {
    this.#scope = scope;
  }

  /**
   * A label. Without text, it has the attribute's translated or human name.
   * @example
   * form.label("title", "Headline")
   */
  label(method: FieldName<T>, ...args: LabelArguments): Markup {
    return label(this.#scope, method, ...args);
  }

  /**
   * An input for a line of text.
   * @example
   * form.textField("title", { required: true })
   */
  textField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.textField(this.#scope, method, options);
  }

  /** An input for a password. It does not show the attribute's value. */
  passwordField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.passwordField(this.#scope, method, options);
  }

  /** An input for a value that is sent but not shown. */
  hiddenField(method: FieldName<T>, options?: FieldOptions): Markup {
    return inputs.hiddenField(this.#scope, method, options);
  }

  /** An input for an upload. It makes its form multipart. */
  fileField(method: FieldName<T>, options?: FileFieldOptions): Markup {
    return inputs.fileField(this.#scope, method, options);
  }

  /** A text area. `size: "40x5"` gives its columns and rows. */
  textArea(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.textArea(this.#scope, method, options);
  }

  /** A text area. `size: "40x5"` gives its columns and rows. */
  textarea(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return this.textArea(method, options);
  }

  /** An input for an email address. */
  emailField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.emailField(this.#scope, method, options);
  }

  /** An input for a URL. */
  urlField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.urlField(this.#scope, method, options);
  }

  /** An input for a search term. */
  searchField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.searchField(this.#scope, method, options);
  }

  /** An input for a telephone number. */
  telephoneField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.telephoneField(this.#scope, method, options);
  }

  /** An input for a telephone number. */
  phoneField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return this.telephoneField(method, options);
  }

  /** An input for a number. `in: [1, 5]` gives `min` and `max`. */
  numberField(method: FieldName<T>, options?: TextFieldOptions & NumberRange): Markup {
    return inputs.numberField(this.#scope, method, options);
  }

  /** An input for a number on a slider. `in: [1, 5]` gives `min` and `max`. */
  rangeField(method: FieldName<T>, options?: FieldOptions & NumberRange): Markup {
    return inputs.rangeField(this.#scope, method, options);
  }

  /** An input for a colour. */
  colorField(method: FieldName<T>, options?: FieldOptions): Markup {
    return inputs.colorField(this.#scope, method, options);
  }

  /** An input for a date. */
  dateField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return dates.dateField(this.#scope, method, options);
  }

  /** An input for a time of day. */
  timeField(method: FieldName<T>, options?: TimeFieldOptions): Markup {
    return dates.timeField(this.#scope, method, options);
  }

  /** An input for a date and time, in the request's time zone. */
  datetimeField(method: FieldName<T>, options?: TimeFieldOptions): Markup {
    return dates.datetimeField(this.#scope, method, options);
  }

  /** An input for a date and time, in the request's time zone. */
  datetimeLocalField(method: FieldName<T>, options?: TimeFieldOptions): Markup {
    return this.datetimeField(method, options);
  }

  /** An input for a month of a year. */
  monthField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return dates.monthField(this.#scope, method, options);
  }

  /** An input for a week of a year. */
  weekField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return dates.weekField(this.#scope, method, options);
  }

  /** Selects for the year, month and day of an attribute. */
  dateSelect(method: FieldName<T>, options?: DateSelectOptions, htmlOptions?: FieldOptions): Markup {
    return dates.dateSelect(this.#scope, method, options, htmlOptions);
  }

  /** Selects for the hour and minute of an attribute. */
  timeSelect(method: FieldName<T>, options?: DateSelectOptions, htmlOptions?: FieldOptions): Markup {
    return dates.timeSelect(this.#scope, method, options, htmlOptions);
  }

  /** Selects for the date and time of an attribute. */
  datetimeSelect(method: FieldName<T>, options?: DateSelectOptions, htmlOptions?: FieldOptions): Markup {
    return dates.datetimeSelect(this.#scope, method, options, htmlOptions);
  }

  /**
   * A check box and a label for each item of a collection. A block lays each one out.
   * @example
   * form.collectionCheckBoxes("tagIds", tags, "id", "name")
   */
  collectionCheckBoxes<Item>(
    method: FieldName<T>,
    ...args: collections.CollectionArguments<Item, collections.CheckBoxBuilder<Item>>
  ): Markup {
    return collections.collectionCheckBoxes(this.#scope, method, ...args);
  }

  /** A check box and a label for each item of a collection. A block lays each one out. */
  collectionCheckboxes<Item>(
    method: FieldName<T>,
    ...args: collections.CollectionArguments<Item, collections.CheckBoxBuilder<Item>>
  ): Markup {
    return this.collectionCheckBoxes(method, ...args);
  }

  /** A radio button and a label for each item of a collection. A block lays each one out. */
  collectionRadioButtons<Item>(
    method: FieldName<T>,
    ...args: collections.CollectionArguments<Item, collections.RadioButtonBuilder<Item>>
  ): Markup {
    return collections.collectionRadioButtons(this.#scope, method, ...args);
  }

  /** A check box, after a hidden field that sends `"0"` when it is not checked. */
  checkBox(method: FieldName<T>, ...args: CheckBoxArguments): Markup {
    return checkBox(this.#scope, method, ...args);
  }

  /** A check box, after a hidden field that sends `"0"` when it is not checked. */
  checkbox(method: FieldName<T>, ...args: CheckBoxArguments): Markup {
    return this.checkBox(method, ...args);
  }

  /** A radio button, checked when the attribute has this value. */
  radioButton(method: FieldName<T>, value: unknown, options?: FieldOptions): Markup {
    return radioButton(this.#scope, method, value, options);
  }

  /**
   * A select of values or `[text, value]` pairs. Options come first, and then HTML attributes.
   * @example
   * form.select("size", [["Small", "s"], ["Large", "l"]], { prompt: true }, { class: "wide" })
   */
  select(method: FieldName<T>, ...args: selects.SelectArguments): Markup {
    return selects.select(this.#scope, method, ...args);
  }

  /**
   * A select with an option for each item of a collection.
   * @example
   * form.collectionSelect("authorId", authors, "id", "name")
   */
  collectionSelect<Item>(method: FieldName<T>, ...args: selects.CollectionSelectArguments<Item>): Markup {
    return selects.collectionSelect(this.#scope, method, ...args);
  }

  /** A select with an `<optgroup>` for each group of a collection. */
  groupedCollectionSelect<Group, Item = unknown>(
    method: FieldName<T>,
    ...args: selects.GroupedCollectionArguments<Group, Item>
  ): Markup {
    return selects.groupedCollectionSelect(this.#scope, method, ...args);
  }

  /** A select of time zones, with `priorityZones` first. */
  timeZoneSelect(
    method: FieldName<T>,
    priorityZones?: PriorityZones,
    options?: selects.TimeZoneSelectOptions,
    htmlOptions?: FieldOptions,
  ): Markup {
    return selects.timeZoneSelect(this.#scope, method, priorityZones, options, htmlOptions);
  }

  /** A select of the days of the week. */
  weekdaySelect(method: FieldName<T>, options?: selects.WeekdaySelectOptions, htmlOptions?: FieldOptions): Markup {
    return selects.weekdaySelect(this.#scope, method, options, htmlOptions);
  }

  /** A submit button. Without text, it says "Create Post" or "Update Post". */
  submit(...args: SubmitArguments): Markup {
    return submit(this.#scope, ...args);
  }

  /** A `<button>` that submits. A block is given the text that it would have had. */
  button(...args: ContentArguments<[text: Content]>): Markup {
    return button(this.#scope, ...args);
  }
}
