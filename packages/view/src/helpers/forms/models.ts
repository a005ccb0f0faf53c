import { isRecord, modelNameOf } from "@millrace/model";
import { ArgumentError, describeValue, isThenable } from "@millrace/support";

/** The object that a form edits: the model, or the last of a list. */
export function objectOf(model: unknown): unknown {
  const object: unknown = Array.isArray(model) ? model.at(-1) : model;
  if (isThenable(object)) throw new ArgumentError("A form's model is still a promise. Await it first.");
  return object;
}

/** The first part of the names of a record's fields. */
export function paramKeyOf(object: unknown): string {
  if (isRecord(object)) return modelNameOf(object).paramKey;
  throw new ArgumentError(
    `A form cannot name its fields after ${describeValue(object)}. ` +
      'Pass a record, name a plain row with record("Post", row), or give a scope.',
  );
}

/** The object that has an attribute's value: a presenter if it has one of that name, else its `toModel()`. */
export function holderOf(object: object, attribute: string): object {
  return attribute in object || !("toModel" in object) || typeof object.toModel !== "function"
    ? object
    : (object.toModel() ?? object);
}
