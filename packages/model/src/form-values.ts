interface FormSource {
  readonly valueBeforeTypeCast?: unknown;
  readonly [attribute: string]: unknown;
}

/** What the user typed, if the record kept it, else the attribute. */
export function valueBeforeTypeCast(record: object, attribute: string): unknown {
  const source = record as FormSource;
  return typeof source.valueBeforeTypeCast === "function" ? source.valueBeforeTypeCast(attribute) : source[attribute];
}

/** Whether the record's class lists `name` in `static nestedAttributes`, or it has a `<name>_attributes` member. */
export function acceptsNestedAttributes(record: object, name: string): boolean {
  const names: unknown = Object.getPrototypeOf(record)?.constructor?.nestedAttributes;
  return (Array.isArray(names) && names.includes(name)) || `${name}_attributes` in record;
}
