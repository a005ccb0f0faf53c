import { assertKnownOptions } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { later } from "../../context/view.js";
import { type Block, joinMarkup, type Markup } from "../../markup/index.js";
import { isNil, takeBlock } from "../arguments.js";
import { element } from "../tags/element.js";
import { checkBox, radioButton } from "./checkable-fields.js";
import type { Field, FieldScope } from "./field.js";
import type { LabelBuilder } from "./label.js";
import { inNamespace } from "./names.js";
import { attributesIn, type Chosen, testFor } from "./option-tags.js";
import { placedField } from "./select-fields.js";
import { hiddenInput } from "./shared-attributes.js";
import type { CollectionSource, FieldIndex, FieldOptions, FieldPlacement } from "./types.js";
import { type Attributes, isGiven, itemsOf, ownCopy, readItem, wireText } from "./values.js";

export interface CollectionOptions<Item> extends FieldPlacement {
  checked?: Chosen<Item>;
  disabled?: Chosen<Item>;
  readonly?: Chosen<Item>;
  /** `false` leaves out the hidden field that is sent when nothing is chosen. */
  includeHidden?: boolean | undefined;
}

/** What the block of a collection of check boxes or radio buttons is given for each item. */
export interface ChoiceBuilder<Item> {
  readonly object: Item;
  readonly text: unknown;
  readonly value: unknown;
  label(block?: Block<[LabelBuilder]>): Markup;
  label(options: FieldOptions, block?: Block<[LabelBuilder]>): Markup;
}

export interface CheckBoxBuilder<Item> extends ChoiceBuilder<Item> {
  checkBox(options?: FieldOptions): Markup;
  checkbox(options?: FieldOptions): Markup;
}

export interface RadioButtonBuilder<Item> extends ChoiceBuilder<Item> {
  radioButton(options?: FieldOptions): Markup;
}

export type CollectionArguments<Item, Builder> = [...CollectionSource<Item>, ...CollectionRest<Item, Builder>];

type CollectionRest<Item, Builder> =
  | [block: Block<[Builder]>]
  | [options: CollectionOptions<Item>, block: Block<[Builder]>]
  | [options?: CollectionOptions<Item>, htmlOptions?: FieldOptions, block?: Block<[Builder]>];

const STATES = ["checked", "disabled", "readonly"];
const COLLECTION_OPTIONS = new Set([...STATES, "includeHidden", "object", "index", "namespace"]);

interface ControlKind {
  readonly methods: readonly string[];
  readonly nameSuffix: string;
  render(scope: FieldScope, method: string, value: unknown, attributes: Attributes): Markup;
}

const CHECK_BOXES: ControlKind = {
  methods: ["checkBox", "checkbox"],
  nameSuffix: "[]",
  render: (scope, method, value, attributes) =>
    checkBox(scope, method, { ...attributes, multiple: true }, value ?? null, null),
};

const RADIO_BUTTONS: ControlKind = { methods: ["radioButton"], nameSuffix: "", render: radioButton };

function choiceLabel(field: Field, target: unknown, text: unknown, args: unknown[]): Markup {
  const block = takeBlock<[LabelBuilder]>(args);
  const own = ownCopy(args[0] as object | undefined);
  const attributes = { ...own, for: own.for === undefined ? target : field.labelTarget(own.for) };
  if (!block) return element("label", attributes, text);
  const translation = wireText(text);
  return element("label", attributes, captureBlock(block, { translation, toString: (): string => translation }));
}

function collectionOf<Item>(
  kind: ControlKind,
  outerScope: FieldScope,
  method: string,
  [collection, valueMethod, textMethod, ...args]: [...CollectionSource<Item>, ...unknown[]],
): Markup {
  const block = takeBlock<[ChoiceBuilder<Item>]>(args);
  const options = ownCopy(args[0] as object | undefined);
  const shared = ownCopy(args[1] as object | undefined);
  assertKnownOptions(
    options,
    COLLECTION_OPTIONS,
    "A collection of controls (whose HTML attributes go in the next argument)",
  );
  // Labels find their controls by id, so these have ids even in a form without.
  const field = placedField({ ...outerScope, skipDefaultIds: false }, method, options, shared);
  const ids = isNil(options.checked) ? field.associatedIds() : undefined;
  if (ids) {
    const rest = (checked: unknown): unknown[] => [{ ...options, checked }, args[1], ...(block ? [block] : [])];
    return later(field.view, ids, (checked) =>
      collectionOf(kind, outerScope, method, [collection, valueMethod, textMethod, ...rest(checked)]),
    );
  }
  const scope: FieldScope = {
    ...outerScope,
    object: field.object,
    index: field.index as FieldIndex | undefined,
    namespace: field.namespace as string | undefined,
    skipDefaultIds: false,
  };
  const tests = STATES.filter((state) => !isNil(options[state])).map(
    (state) => [state, testFor<Item>(options[state])] as const,
  );

  const choices = itemsOf(collection).map((item) => {
    const value = readItem(item, valueMethod);
    const text = readItem(item, textMethod);
    const attributes = { ...shared };
    for (const [state, applies] of tests) {
      if (applies(wireText(value), item)) attributes[state] = true;
      else if (state === "checked") attributes.checked = false;
    }
    Object.assign(attributes, attributesIn(item));
    const id = isGiven(attributes.id) ? inNamespace(field.namespace, wireText(attributes.id)) : field.idFor(value);
    const control = (own?: FieldOptions): Markup =>
      kind.render(scope, method, value, { ...attributes, ...ownCopy(own) });
    const label = (...labelArgs: unknown[]): Markup => choiceLabel(field, id, text, labelArgs);
    if (!block) return [control(), label()];
    const controls = Object.fromEntries(kind.methods.map((name) => [name, control]));
    return captureBlock(block, { object: item, text, value, label, ...controls });
  });

  if (options.includeHidden === false) return joinMarkup(choices);
  return joinMarkup(hiddenInput({ ...shared, name: shared.name ?? field.name + kind.nameSuffix }, ""), choices);
}

export function collectionCheckBoxes<Item>(
  scope: FieldScope,
  method: string,
  ...args: CollectionArguments<Item, CheckBoxBuilder<Item>>
): Markup {
  return collectionOf(CHECK_BOXES, scope, method, args);
}

export function collectionRadioButtons<Item>(
  scope: FieldScope,
  method: string,
  ...args: CollectionArguments<Item, RadioButtonBuilder<Item>>
): Markup {
  return collectionOf(RADIO_BUTTONS, scope, method, args);
}
