import { didYouMean } from "@millrace/support";
import { ancestorsOf, attribute, descendantsOf, type Element, hasAttribute, rawTextOf, textOf } from "./document.js";
import { quoted, TestClientError } from "./errors.js";
import { type Field, fieldValue, isNested, type TestParam, type TestParams } from "./fields.js";

const CONTROLS = new Set(["input", "select", "textarea", "button"]);
const BUTTONS = new Set(["submit", "image", "button", "reset"]);

export const nameOf = (control: Element): string => attribute(control, "name") ?? "";

export function typeOf(control: Element): string {
  if (control.tagName === "select" || control.tagName === "textarea") return control.tagName;
  return attribute(control, "type")?.toLowerCase() ?? (control.tagName === "button" ? "submit" : "text");
}

const isCheckable = (control: Element): boolean => typeOf(control) === "checkbox" || typeOf(control) === "radio";
const checkedValue = (control: Element): string => attribute(control, "value") ?? "on";
const optionValue = (option: Element): string => attribute(option, "value") ?? textOf(option);

const isDisabled = (control: Element): boolean =>
  hasAttribute(control, "disabled") ||
  ancestorsOf(control).some(
    (each) => ["fieldset", "optgroup"].includes(each.tagName) && hasAttribute(each, "disabled"),
  );

const optionsOf = (select: Element): Element[] =>
  descendantsOf(select).filter((each) => each.tagName === "option" && !isDisabled(each));

/** The enabled controls of a form, those that name it from outside included. */
export function controlsOf(form: Element, page: Element[]): Element[] {
  return page.filter((each) => {
    if (!CONTROLS.has(each.tagName) || isDisabled(each)) return false;
    const owner = attribute(each, "form");
    return owner === undefined ? ancestorsOf(each).includes(form) : owner === attribute(form, "id");
  });
}

function untouchedValues(control: Element): (string | Blob)[] {
  const type = typeOf(control);
  if (isCheckable(control)) return hasAttribute(control, "checked") ? [checkedValue(control)] : [];
  if (type === "file") return [];
  if (type === "textarea") return [rawTextOf(control)];
  if (type !== "select") return [attribute(control, "value") ?? ""];
  const options = optionsOf(control);
  const selected = options.filter((option) => hasAttribute(option, "selected"));
  if (hasAttribute(control, "multiple")) return selected.map(optionValue);
  return (selected.length > 0 ? selected.slice(-1) : options.slice(0, 1)).map(optionValue);
}

function refuseChoice(name: string, wanted: TestParam, choices: string[]): never {
  throw new TestClientError(`The field "${name}" has no choice "${wanted}". Its choices are: ${quoted(choices)}.`);
}

/** Gives each of the controls that share a name what it sends once `value` has been entered. */
function enter(controls: Element[], value: TestParam): Map<Element, (string | Blob)[]> {
  const first = controls[0]!;
  const list: TestParam[] = Array.isArray(value) ? value : [value];
  if (isCheckable(first)) {
    const isSwitch = typeof value === "boolean" && typeOf(first) === "checkbox";
    const choices = controls.map(checkedValue);
    const wanted = isSwitch ? (value ? choices : []) : list.filter((item) => item !== null).map(String);
    for (const item of wanted) if (!choices.includes(item)) refuseChoice(nameOf(first), item, choices);
    return new Map(controls.map((each) => [each, wanted.includes(checkedValue(each)) ? [checkedValue(each)] : []]));
  }
  if (typeOf(first) === "select") {
    const options = optionsOf(first);
    const chosen = list.map(fieldValue).map((item) => {
      const option =
        options.find((each) => optionValue(each) === item) ?? options.find((each) => textOf(each) === item);
      return option ? optionValue(option) : refuseChoice(nameOf(first), item, options.map(optionValue));
    });
    return new Map([[first, chosen]]);
  }
  return new Map(controls.map((each, index) => [each, index === 0 ? list.map(fieldValue) : []]));
}

/** The values by the names that their controls have: `{ post: { title } }` gives `post[title]`. */
export function namedValues(values: TestParams, prefix = ""): [string, TestParam][] {
  return Object.entries(values).flatMap(([key, value]): [string, TestParam][] => {
    const name = prefix === "" ? key : `${prefix}[${key}]`;
    if (value === undefined) return [];
    return isNested(value) ? namedValues(value, name) : [[name, value]];
  });
}

export const controlsNamed = (controls: Element[], name: string): Element[] =>
  controls.filter((each) => !BUTTONS.has(typeOf(each)) && (nameOf(each) === name || nameOf(each) === `${name}[]`));

/** What a browser sends for these controls once `values` have been entered and `button` pressed. */
export function submittedFields(controls: Element[], values: TestParams, button: Element | undefined): Field[] {
  const entered = new Map<Element, (string | Blob)[]>();
  for (const [name, value] of namedValues(values)) {
    const named = controlsNamed(controls, name);
    if (named.length === 0) {
      const names = controls.map(nameOf).filter(Boolean);
      const hint = didYouMean(name, names) || ` Its fields are: ${quoted(names)}.`;
      throw new TestClientError(`The form has no field "${name}".${hint}`);
    }
    // A check box or a multiple select comes with a hidden twin, which a visitor cannot change.
    const visible = named.filter((each) => typeOf(each) !== "hidden");
    for (const [control, sent] of enter(visible.length > 0 ? visible : named, value)) entered.set(control, sent);
  }
  return controls
    .filter((each) => nameOf(each) !== "" && (each === button || !BUTTONS.has(typeOf(each))))
    .flatMap((each) => (entered.get(each) ?? untouchedValues(each)).map((value): Field => [nameOf(each), value]));
}
