import { describeValue, isPlainObject, MillraceError } from "@millrace/support";
import type { Attribute } from "./attributes.js";
import { cast } from "./casting.js";
import type { Model } from "./model.js";
import { keyOf } from "./records.js";

/** Nested attributes name a record that their parent does not have, or are not a set of fields. */
export class NestedAttributesError extends MillraceError {
  override readonly status: number = 400;
}

function childFor(name: string, attribute: Attribute, children: Model[], fields: unknown): Model | undefined {
  if (!isPlainObject(fields)) {
    throw new NestedAttributesError(`${name}_attributes must hold fields, not ${describeValue(fields)}.`);
  }
  const { id, _destroy, ...values } = fields;
  const isDestroyed = cast("boolean", _destroy) === true;
  if (id === undefined || id === null || id === "") {
    return isDestroyed ? undefined : (new attribute.nested!(values as never) as Model);
  }
  // Only the parent's own children can be changed, whatever id a visitor sends.
  const child = children.find((each) => keyOf(each)?.join("-") === String(id));
  if (!child)
    throw new NestedAttributesError(`There is no record with the id ${describeValue(id)} among these ${name}.`);
  child.assign(values);
  if (isDestroyed) child.markForDestruction();
  return undefined;
}

/** What an attribute holds after `comments_attributes`: entries with an id change a child, and others add one. */
export function withNestedAttributes(name: string, attribute: Attribute, current: unknown, given: unknown): unknown {
  if (!attribute.isList) return childFor(name, attribute, current ? [current as Model] : [], given) ?? current;
  const children = current as Model[];
  const entries = isPlainObject(given) ? Object.values(given) : [given ?? []].flat();
  return [...children, ...entries.flatMap((fields) => childFor(name, attribute, children, fields) ?? [])];
}

/** Models are kept, and plain rows become models. */
export function toNested({ nested, isList }: Attribute, given: unknown): unknown {
  const build = (value: unknown): unknown => (value instanceof nested! ? value : new nested!(value as never));
  if (given === null || given === undefined) return isList ? [] : null;
  return isList ? [given].flat().map(build) : build(given);
}
