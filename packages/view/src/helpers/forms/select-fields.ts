import { ArgumentError, assertKnownOptions } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { later } from "../../context/view.js";
import { type Block, isMarkup, joinMarkup, type Markup, type Printable } from "../../markup/index.js";
import { takeBlock } from "../arguments.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element } from "../tags/element.js";
import {
  type PriorityZones,
  timeZoneOptionsForSelect,
  type WeekdayOptions,
  weekdayOptionsForSelect,
} from "./calendar-options.js";
import { Field, type FieldScope } from "./field.js";
import {
  blankOption,
  type Choices,
  type Chosen,
  entriesOf,
  type GroupReader,
  groupedOptionsForSelect,
  isGrouped,
  optionGroupsFromCollectionForSelect,
  optionsForSelect,
  optionsFromCollectionForSelect,
  promptText,
} from "./option-tags.js";
import { hiddenInput } from "./shared-attributes.js";
import type { CollectionSource, FieldOptions, FieldPlacement, ItemReader } from "./types.js";
import { type Attributes, isBlank, isGiven, ownCopy, take } from "./values.js";

/** The options of a select. Its HTML attributes go in the next argument. */
export interface SelectOptions<Item = never> extends FieldPlacement {
  /** Starts with an empty option, or with one that has this text. */
  includeBlank?: boolean | string | Markup | undefined;
  /** Like `includeBlank`, but only while nothing is selected. */
  prompt?: boolean | string | Markup | undefined;
  /** What to select, in place of the attribute's value. */
  selected?: Chosen<Item>;
  /** Options to disable. To disable the select itself, use the HTML options. */
  disabled?: Chosen<Item>;
  /** `false` leaves out the hidden field that lets a multiple select be emptied. */
  includeHidden?: boolean | undefined;
  /** Lets several options be chosen, and ends the name in `[]`. */
  multiple?: boolean | undefined;
  /** Makes a choice necessary, and adds an empty first option. */
  required?: boolean | undefined;
  /** How many options show at once. */
  size?: number | undefined;
}

export interface TimeZoneSelectOptions extends SelectOptions {
  /** The zone to select while the attribute has none. */
  default?: string | undefined;
  /** The zones to offer. */
  model?: Iterable<string> | undefined;
}

export type WeekdaySelectOptions = SelectOptions & WeekdayOptions;

export type SelectArguments =
  | [block: Block]
  | [choices: Choices, block: Block]
  | [choices: Choices, options: SelectOptions, block: Block]
  | [choices?: Choices, options?: SelectOptions, htmlOptions?: FieldOptions, block?: Block];

const ALSO_ATTRIBUTES = ["multiple", "required", "size"];
const PLACEMENT = ["object", "index", "namespace"];
const COMMON = ["includeBlank", "prompt", "selected", "disabled", "includeHidden", ...ALSO_ATTRIBUTES, ...PLACEMENT];
const SELECT_OPTIONS = new Set(COMMON);
const TIME_ZONE_OPTIONS = new Set([...COMMON, "default", "model"]);
const WEEKDAY_OPTIONS = new Set([...COMMON, "indexAsValue", "dayFormat", "beginningOfWeek"]);

/** The field of a helper that takes options and then HTML options, either of which may place it. */
export function placedField(scope: FieldScope, method: string, options: Attributes, attributes: Attributes): Field {
  const placement: Attributes = {};
  for (const name of PLACEMENT) {
    const own = take(attributes, name);
    placement[name] = own === undefined ? options[name] : own;
  }
  return new Field(scope, method, placement);
}

interface SelectCall {
  scope: FieldScope;
  method: string;
  options: object | undefined;
  htmlOptions: HtmlAttributes | undefined;
  known?: ReadonlySet<string>;
}

/** HTML lets a required drop-down be left unchosen only through an empty first option. */
function needsEmptyOption({ required, multiple, size = 1 }: Attributes): boolean {
  return isGiven(required) && !isGiven(multiple) && Number(size) === 1;
}

function selectElement(
  call: SelectCall,
  optionsFor: (selection: { selected: Chosen; disabled: Chosen }) => Printable,
): Markup {
  const options = ownCopy(call.options);
  const attributes = ownCopy(call.htmlOptions);
  assertKnownOptions(options, call.known ?? SELECT_OPTIONS, "A select (whose HTML attributes go in the next argument)");
  const field = placedField(call.scope, call.method, options, attributes);
  const ids = options.selected === undefined ? field.associatedIds() : undefined;
  if (ids)
    return later(field.view, ids, (selected) =>
      selectElement({ ...call, options: { ...call.options, selected } }, optionsFor),
    );
  for (const name of ALSO_ATTRIBUTES) if (attributes[name] === undefined) attributes[name] = options[name];

  const { prompt, disabled } = options;
  let { includeBlank } = options;
  if (needsEmptyOption(attributes)) {
    if (includeBlank === false) {
      throw new ArgumentError("A required select needs an empty first option. Leave out includeBlank: false.");
    }
    if (!isGiven(prompt)) includeBlank ??= true;
  }

  const selected = options.selected === undefined ? field.value : options.selected;
  const leading: Printable[] = [];
  if (isGiven(prompt) && isBlank(selected)) {
    const promptAttributes = { value: "", disabled: disabled === "", selected: options.selected === "" };
    leading.push(element("option", promptAttributes, promptText(field.view, prompt)), "\n");
  }
  if (isGiven(includeBlank)) leading.push(blankOption(includeBlank), "\n");

  const content = joinMarkup(leading, optionsFor({ selected: selected as Chosen, disabled: disabled as Chosen }));
  const control = field.markingErrors(element("select", field.identify(attributes), content));
  const includesHidden = isGiven(attributes.multiple) && options.includeHidden !== false;
  return includesHidden ? joinMarkup(hiddenInput(attributes, ""), control) : control;
}

export function select(scope: FieldScope, method: string, ...args: SelectArguments): Markup {
  const block = takeBlock(args);
  const [choices, options, htmlOptions] = args as [Choices, SelectOptions?, FieldOptions?];
  return selectElement({ scope, method, options, htmlOptions }, ({ selected, disabled }) => {
    if (block) return captureBlock(block);
    if (typeof choices === "string" || isMarkup(choices)) return choices;
    const entries = entriesOf(choices);
    // An attribute without a value matches a choice whose value is empty.
    const selection = { selected: options?.selected === undefined ? (selected ?? "") : selected, disabled };
    return isGrouped(entries)
      ? groupedOptionsForSelect.call(scope.view, entries, selection)
      : optionsForSelect(entries, selection);
  });
}

export type CollectionSelectArguments<Item> = [
  ...CollectionSource<Item>,
  options?: SelectOptions<Item>,
  htmlOptions?: FieldOptions,
];

export function collectionSelect<Item>(
  scope: FieldScope,
  method: string,
  ...[collection, valueMethod, textMethod, options, htmlOptions]: CollectionSelectArguments<Item>
): Markup {
  return selectElement({ scope, method, options, htmlOptions }, (selection) =>
    optionsFromCollectionForSelect(collection, valueMethod, textMethod, selection as SelectOptions<Item>),
  );
}

export type GroupedCollectionArguments<Group, Item> = [
  collection: Iterable<Group> | null | undefined,
  groupMethod: GroupReader<Group, Item>,
  groupLabelMethod: ItemReader<Group>,
  valueMethod: ItemReader<Item>,
  textMethod: ItemReader<Item>,
  options?: SelectOptions<Item>,
  htmlOptions?: FieldOptions,
];

export function groupedCollectionSelect<Group, Item = unknown>(
  scope: FieldScope,
  method: string,
  ...[groups, items, label, value, text, options, htmlOptions]: GroupedCollectionArguments<Group, Item>
): Markup {
  return selectElement({ scope, method, options, htmlOptions }, (selection) =>
    optionGroupsFromCollectionForSelect(groups, items, label, value, text, selection as SelectOptions<Item>),
  );
}

export function timeZoneSelect(
  scope: FieldScope,
  method: string,
  priorityZones?: PriorityZones,
  options?: TimeZoneSelectOptions,
  htmlOptions?: FieldOptions,
): Markup {
  return selectElement({ scope, method, options, htmlOptions, known: TIME_ZONE_OPTIONS }, ({ selected, disabled }) =>
    timeZoneOptionsForSelect({ selected: selected ?? options?.default, disabled }, priorityZones, options?.model),
  );
}

export function weekdaySelect(
  scope: FieldScope,
  method: string,
  options?: WeekdaySelectOptions,
  htmlOptions?: FieldOptions,
): Markup {
  return selectElement({ scope, method, options, htmlOptions, known: WEEKDAY_OPTIONS }, (selection) =>
    weekdayOptionsForSelect.call(scope.view, selection, options),
  );
}
