import { isRecord, keyOf, modelNameOf } from "@millrace/model";
import { ArgumentError, describeValue } from "@millrace/support";

/** A part of a stream's name: a saved record, a string or a number, or a list of those. */
export type Streamable = string | number | object;

const LONGEST_NAME = 500;

/** Separators are escaped, so that no text can spell a record's name, or two parts. */
const escaped = (part: unknown): string => String(part).replace(/[%:/]/g, encodeURIComponent);

function partOf(value: unknown, owner: string): string {
  if ((typeof value === "string" && value !== "") || Number.isFinite(value)) return escaped(value);
  const key = isRecord(value) ? keyOf(value) : undefined;
  if (key) return [modelNameOf(value as object).name, ...key].map(escaped).join("/");
  const remedy =
    value instanceof Promise || typeof (value as PromiseLike<unknown> | null)?.then === "function"
      ? " Await it first."
      : "";
  throw new ArgumentError(
    `${owner} names a stream by saved records and strings, not by ${describeValue(value)}.${remedy}`,
  );
}

/** `Post/7:comments` for a post and `"comments"`. */
export function streamNameOf(streamables: readonly unknown[], owner: string): string {
  const name = streamables
    .flat()
    .map((each) => partOf(each, owner))
    .join(":");
  if (name !== "" && name.length <= LONGEST_NAME) return name;
  throw new ArgumentError(
    `${owner} needs a stream's name of 1 to ${LONGEST_NAME} characters, such as a record or "posts".`,
  );
}
