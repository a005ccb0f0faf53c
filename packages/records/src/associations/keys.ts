import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import type { Column } from "drizzle-orm";
import type { TableInfo } from "../tables/table-info.js";

/** A foreign key, by the name of its column in each table. */
export interface Key {
  readonly child: string;
  readonly parent: string;
}

/** The one key from `child` to `parent`, or the one that `option` names. `except` is a key that is spoken for. */
export function keyBetween(
  child: TableInfo,
  parent: TableInfo,
  name: string | undefined,
  option: string,
  except?: string,
): Key {
  const nameOf = (target: Column): string => parent.names.find((each) => parent.columns[each] === target)!;
  const found = child.references.filter(
    (each) => each.target.table === parent.table && each.name !== except && (name ?? each.name) === each.name,
  );
  if (found.length === 1) return { child: found[0]!.name, parent: nameOf(found[0]!.target) };
  if (name !== undefined && child.column(name) && parent.primaryKey.length === 1)
    return { child: name, parent: parent.primaryKey[0]! };
  throw new ArgumentError(
    found.length === 0
      ? `No column of ${child.name} refers to ${parent.name}. Add .references() to one, or name it with ${option}.`
      : `${found.map((each) => each.name).join(" and ")} of ${child.name} all refer to ${parent.name}. Choose one with ${option}.`,
  );
}

/** The values that each option may have. `undefined` allows any. */
export type Choices = Readonly<Record<string, readonly unknown[] | undefined>>;

export function checkOptions(options: object, choices: Choices, owner: string): void {
  assertKnownOptions(options, new Set(Object.keys(choices)), owner);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || (choices[name]?.includes(value) ?? true)) continue;
    throw new ArgumentError(
      `${owner}'s ${name} must be one of ${choices[name]!.join(", ")}, not ${describeValue(value)}.`,
    );
  }
}

const numbers = new WeakMap<object, number>();
let count = 0;

function numberOf(thing: object): number {
  if (!numbers.has(thing)) numbers.set(thing, ++count);
  return numbers.get(thing)!;
}

/** The same for every call that declares the same association. */
export function signatureOf(kind: string, target: object, options: object): string {
  if (typeof target !== "function")
    throw new ArgumentError(`${kind} takes a class of records, not ${describeValue(target)}.`);
  const settings = Object.entries(options).map(
    ([name, value]) => `${name}=${Object(value) === value ? numberOf(value) : value}`,
  );
  return `${kind} ${numberOf(target)} ${settings}`;
}

/** Equal keys have equal text, though one be a number and the other a bigint, or both be dates. */
export const textOf = (key: unknown): string =>
  key instanceof Date ? key.toISOString() : key instanceof Buffer ? key.toString("hex") : String(key);
