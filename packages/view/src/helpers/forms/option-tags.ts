import { isFromRequest, isPlainObject } from "@millrace/support";
import { translatorOf } from "../../context/localization.js";
import type { View } from "../../context/view.js";
import { h, isMarkup, joinMarkup, type Markup, raw, safeJoin } from "../../markup/index.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element } from "../tags/element.js";
import type { ItemReader } from "./types.js";
import { type Attributes, isGiven, isList, itemsOf, ownCopy, readItem, wireText, wireTexts } from "./values.js";

/** Values, `[text, value]` pairs (each may end in attributes), an object or a map from text to value, or ready markup. */
export type Choices = Iterable<unknown> | Readonly<Record<string, unknown>> | Markup | null | undefined;

/** `[label, choices]` pairs (each may end in attributes), or an object or a map from label to choices. */
export type GroupedChoices = Iterable<unknown> | Readonly<Record<string, Choices>>;

type Scalar = string | number | bigint | boolean | Date | null | undefined;

/** One value, a list of them, or a test of a collection's item. */
export type Chosen<Item = never> = Scalar | Iterable<unknown> | ((item: Item) => unknown);

/** What is selected, or `{ selected, disabled }`. */
export type Selection<Item = never> = Chosen<Item> | { selected?: Chosen<Item>; disabled?: Chosen<Item> };

export interface GroupedOptionsOptions {
  /** Starts with an option that has this text, or "Please select" for `true`. */
  prompt?: string | Markup | boolean | undefined;
  /** The label of every group, which are then plain lists of choices. */
  divider?: string | undefined;
}

type Test<Item> = (value: string, item: Item) => boolean;

export function testFor<Item>(chosen: unknown): Test<Item> {
  if (typeof chosen === "function") return (_, item) => Boolean(chosen(item));
  const values = wireTexts(chosen);
  return (value) => values.has(value);
}

function testsFor<Item>(selection: unknown): [isSelected: Test<Item>, isDisabled: Test<Item>] {
  const isSplit = isPlainObject(selection) && !isFromRequest(selection);
  return [testFor(isSplit ? selection.selected : selection), testFor(isSplit ? selection.disabled : undefined)];
}

/** The attributes among the members of a choice such as `["Rye", "rye", { class: "old" }]`. */
export function attributesIn(choice: unknown): Attributes {
  return Array.isArray(choice) ? Object.assign({}, ...choice.filter(isPlainObject).map(ownCopy)) : {};
}

export function entriesOf(choices: unknown): unknown[] {
  return isPlainObject(choices) ? Object.entries(choices) : itemsOf(choices as Iterable<unknown>);
}

function optionList<Item>(
  items: readonly Item[],
  selection: unknown,
  textAndValue: (item: Item) => [text: unknown, value: unknown],
): Markup {
  const [isSelected, isDisabled] = testsFor<Item>(selection);
  const options = items.map((item) => {
    const [text, given] = textAndValue(item);
    const value = wireText(given);
    const attributes = attributesIn(item);
    attributes.selected ||= isSelected(value, item);
    attributes.disabled ||= isDisabled(value, item);
    attributes.value = value;
    return element("option", attributes, text instanceof Date ? wireText(text) : text);
  });
  return safeJoin(options, "\n");
}

function endsOf(choice: unknown): [text: unknown, value: unknown] {
  if (!Array.isArray(choice)) return [choice, choice];
  const members = choice.filter((member) => !isPlainObject(member));
  return [members[0], members.at(-1)];
}

export function promptText(view: View, prompt: unknown): unknown {
  return prompt === true ? translatorOf(view).lookup("helpers.select.prompt") : prompt;
}

/** An option with no value. `true` gives one with no text, which HTML requires to have a label. */
export function blankOption(text: unknown): Markup {
  return text === true ? raw('<option value="" label=" "></option>') : element("option", { value: "" }, text);
}

/** An `<option>` for each value or `[text, value]` pair. */
export function optionsForSelect(choices: Choices, selected?: Selection): Markup {
  if (typeof choices === "string" || isMarkup(choices)) return h(choices);
  return optionList(entriesOf(choices), selected, endsOf);
}

/**
 * An `<option>` for each item of a collection.
 * @example
 * optionsFromCollectionForSelect(authors, "id", "name", post.authorId)
 */
export function optionsFromCollectionForSelect<Item>(
  collection: Iterable<Item> | null | undefined,
  valueMethod: ItemReader<Item>,
  textMethod: ItemReader<Item>,
  selected?: Selection<Item>,
): Markup {
  return optionList(itemsOf(collection), selected, (item) => [readItem(item, textMethod), readItem(item, valueMethod)]);
}

/** A group's list of items: the name of a property or a method that gives it, or a function. */
export type GroupReader<Group, Item> =
  (unknown extends Group ? string : keyof Group & string) | ((group: Group) => Iterable<Item>);

/** An `<optgroup>` for each group of a collection, with an option for each of its items. */
export function optionGroupsFromCollectionForSelect<Group, Item = unknown>(
  collection: Iterable<Group> | null | undefined,
  groupMethod: GroupReader<Group, Item>,
  groupLabelMethod: ItemReader<Group>,
  valueMethod: ItemReader<Item>,
  textMethod: ItemReader<Item>,
  selected?: Selection<Item>,
): Markup {
  const groups = itemsOf(collection).map((group) => {
    const items = readItem(group, groupMethod) as Iterable<Item>;
    const options = optionsFromCollectionForSelect(items, valueMethod, textMethod, selected);
    return element("optgroup", { label: readItem(group, groupLabelMethod) }, options);
  });
  return joinMarkup(groups);
}

/** Whether the first choice is a label followed by a list, and so a group. */
export function isGrouped(entries: readonly unknown[]): boolean {
  return Array.isArray(entries[0]) && isList(entries[0][1]);
}

/** An `<optgroup>` for each `[label, choices]` pair. */
export function groupedOptionsForSelect(
  this: View,
  groups: GroupedChoices,
  selected?: Selection,
  options?: GroupedOptionsOptions,
): Markup {
  const { prompt, divider } = ownCopy(options);
  const optgroups = entriesOf(groups).map((group) => {
    if (isGiven(divider)) return element("optgroup", { label: divider }, optionsForSelect(group as Choices, selected));
    const [label, choices, ...rest] = itemsOf(group as Iterable<unknown>);
    const attributes: HtmlAttributes = { label, ...attributesIn(rest) };
    return element("optgroup", attributes, optionsForSelect(choices as Choices, selected));
  });
  return joinMarkup(isGiven(prompt) ? blankOption(promptText(this, prompt)) : null, optgroups);
}
