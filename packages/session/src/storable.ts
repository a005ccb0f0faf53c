import { ArgumentError, describeValue, isPlainObject } from "@millrace/support";

/** What a session, a flash, or a signed or encrypted cookie can hold: JSON's values and dates. */
export type StorableValue =
  string | number | boolean | null | Date | StorableValue[] | { [key: string]: StorableValue | undefined };

const DEEPEST_NESTING = 32;

// A date is stored as {"$date": milliseconds}. An app's own key that starts with "$" gets a second one.
const DATE_KEY = "$date";

type Path = (string | number)[];

/** Gives JSON for `value`, or refuses it. `owner` and `key` name it in the error: `session`, `"cart"`. */
export function serialize(value: unknown, owner: string, key: string): string {
  const path: Path = [];

  function refuse(problem: string): never {
    const place = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
    throw new ArgumentError(
      `The ${owner} cannot store ${describeValue(key)}: ${place ? `its ${place}` : "it"} is ${problem}. ` +
        "Store only strings, finite numbers, booleans, null, dates, arrays and plain objects; for a record, store its id.",
    );
  }

  function writeMember(member: unknown, step: string | number): string {
    if (path.push(step) > DEEPEST_NESTING) {
      path.length = 0;
      refuse(`circular, or nested more than ${DEEPEST_NESTING} deep`);
    }
    const json = write(member);
    path.pop();
    return json;
  }

  function write(each: unknown): string {
    if (each === null || typeof each === "string" || typeof each === "boolean" || Number.isFinite(each)) {
      return JSON.stringify(each);
    }
    if (each instanceof Date) {
      return Number.isNaN(each.getTime()) ? refuse("an invalid date") : `{"${DATE_KEY}":${each.getTime()}}`;
    }
    if (Array.isArray(each)) return `[${Array.from(each, writeMember).join(",")}]`;
    if (!isPlainObject(each)) return refuse(typeof each === "bigint" ? "a bigint" : describeValue(each));
    const members = Object.entries(each)
      .filter(([, member]) => member !== undefined)
      .map(([name, member]) => `${JSON.stringify(name[0] === "$" ? `$${name}` : name)}:${writeMember(member, name)}`);
    return `{${members.join(",")}}`;
  }

  return write(value);
}

/** Makes new objects at each call, so that requests never share one. */
export function deserialize(json: string): StorableValue {
  const parsed = JSON.parse(json) as StorableValue;
  return json.includes('"$') ? revive(parsed) : parsed;
}

function revive(value: StorableValue): StorableValue {
  if (Array.isArray(value)) return value.map(revive);
  if (!isPlainObject(value)) return value;
  const time = value[DATE_KEY];
  if (typeof time === "number") return new Date(time);
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [
      name[0] === "$" ? name.slice(1) : name,
      revive(member as StorableValue),
    ]),
  );
}
