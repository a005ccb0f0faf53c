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

  label(method: FieldName<T>, ...args: LabelArguments): Markup {
    return label(this.#scope, method, ...args);
  }

  textField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.textField(this.#scope, method, options);
  }

  passwordField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.passwordField(this.#scope, method, options);
  }

  hiddenField(method: FieldName<T>, options?: FieldOptions): Markup {
    return inputs.hiddenField(this.#scope, method, options);
  }

  fileField(method: FieldName<T>, options?: FileFieldOptions): Markup {
    return inputs.fileField(this.#scope, method, options);
  }

  textArea(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.textArea(this.#scope, method, options);
  }

  textarea(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return this.textArea(method, options);
  }

  emailField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.emailField(this.#scope, method, options);
  }

  urlField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.urlField(this.#scope, method, options);
  }

  searchField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.searchField(this.#scope, method, options);
  }

  telephoneField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return inputs.telephoneField(this.#scope, method, options);
  }

  phoneField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return this.telephoneField(method, options);
  }

  numberField(method: FieldName<T>, options?: TextFieldOptions & NumberRange): Markup {
    return inputs.numberField(this.#scope, method, options);
  }

  rangeField(method: FieldName<T>, options?: FieldOptions & NumberRange): Markup {
    return inputs.rangeField(this.#scope, method, options);
  }

  colorField(method: FieldName<T>, options?: FieldOptions): Markup {
    return inputs.colorField(this.#scope, method, options);
  }

  dateField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return dates.dateField(this.#scope, method, options);
  }

  timeField(method: FieldName<T>, options?: TimeFieldOptions): Markup {
    return dates.timeField(this.#scope, method, options);
  }

  datetimeField(method: FieldName<T>, options?: TimeFieldOptions): Markup {
    return dates.datetimeField(this.#scope, method, options);
  }

  datetimeLocalField(method: FieldName<T>, options?: TimeFieldOptions): Markup {
    return this.datetimeField(method, options);
  }

  monthField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return dates.monthField(this.#scope, method, options);
  }

  weekField(method: FieldName<T>, options?: TextFieldOptions): Markup {
    return dates.weekField(this.#scope, method, options);
  }

  dateSelect(method: FieldName<T>, options?: DateSelectOptions, htmlOptions?: FieldOptions): Markup {
    return dates.dateSelect(this.#scope, method, options, htmlOptions);
  }

  timeSelect(method: FieldName<T>, options?: DateSelectOptions, htmlOptions?: FieldOptions): Markup {
    return dates.timeSelect(this.#scope, method, options, htmlOptions);
  }

  datetimeSelect(method: FieldName<T>, options?: DateSelectOptions, htmlOptions?: FieldOptions): Markup {
    return dates.datetimeSelect(this.#scope, method, options, htmlOptions);
  }

  collectionCheckBoxes<Item>(
    method: FieldName<T>,
    ...args: collections.CollectionArguments<Item, collections.CheckBoxBuilder<Item>>
  ): Markup {
    return collections.collectionCheckBoxes(this.#scope, method, ...args);
  }

  collectionCheckboxes<Item>(
    method: FieldName<T>,
    ...args: collections.CollectionArguments<Item, collections.CheckBoxBuilder<Item>>
  ): Markup {
    return this.collectionCheckBoxes(method, ...args);
  }

  collectionRadioButtons<Item>(
    method: FieldName<T>,
    ...args: collections.CollectionArguments<Item, collections.RadioButtonBuilder<Item>>
  ): Markup {
    return collections.collectionRadioButtons(this.#scope, method, ...args);
  }

  checkBox(method: FieldName<T>, ...args: CheckBoxArguments): Markup {
    return checkBox(this.#scope, method, ...args);
  }

  checkbox(method: FieldName<T>, ...args: CheckBoxArguments): Markup {
    return this.checkBox(method, ...args);
  }

  radioButton(method: FieldName<T>, value: unknown, options?: FieldOptions): Markup {
    return radioButton(this.#scope, method, value, options);
  }

  select(method: FieldName<T>, ...args: selects.SelectArguments): Markup {
    return selects.select(this.#scope, method, ...args);
  }

  collectionSelect<Item>(method: FieldName<T>, ...args: selects.CollectionSelectArguments<Item>): Markup {
    return selects.collectionSelect(this.#scope, method, ...args);
  }

  groupedCollectionSelect<Group, Item = unknown>(
    method: FieldName<T>,
    ...args: selects.GroupedCollectionArguments<Group, Item>
  ): Markup {
    return selects.groupedCollectionSelect(this.#scope, method, ...args);
  }

  timeZoneSelect(
    method: FieldName<T>,
    priorityZones?: PriorityZones,
    options?: selects.TimeZoneSelectOptions,
    htmlOptions?: FieldOptions,
  ): Markup {
    return selects.timeZoneSelect(this.#scope, method, priorityZones, options, htmlOptions);
  }

  weekdaySelect(method: FieldName<T>, options?: selects.WeekdaySelectOptions, htmlOptions?: FieldOptions): Markup {
    return selects.weekdaySelect(this.#scope, method, options, htmlOptions);
  }

  submit(...args: SubmitArguments): Markup {
    return submit(this.#scope, ...args);
  }

  /** A block is given the text that the button would have had. */
  button(...args: ContentArguments<[text: Content]>): Markup {
    return button(this.#scope, ...args);
  }
}
