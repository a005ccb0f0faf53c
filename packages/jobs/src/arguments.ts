import { isPersisted, isRecord } from "@millrace/model";
import { ArgumentError, describeValue, isFromRequest, isPlainObject, markFromRequest } from "@millrace/support";
import type { ClassIndex, NamedClass } from "./class-index.js";
import { DeserializationError } from "./errors.js";

/** JSON, in which a list begins with the name of what it holds, so that no value can pass for a record. */
type Packed =
  | string
  | number
  | boolean
  | null
  | [kind: "list", items: Packed[]]
  | [kind: "object" | "params", entries: [string, Packed][]]
  | [kind: "record", className: string, id: Packed]
  | [kind: "date" | "bigint", text: string]
  | [kind: "undefined"];

type Findable = NamedClass & { find(id: unknown): unknown };

const DEEPEST_NESTING = 32;
const LARGEST_ARGUMENTS = 1_000_000;

export const isFindable = (value: NamedClass): value is Findable => typeof (value as Findable).find === "function";

/** The text in which a job's arguments wait. `owner` names the job in errors. */
export function packArguments(args: readonly unknown[], models: ClassIndex, owner: string): string {
  const refuse = (problem: string, remedy: string): never => {
    throw new ArgumentError(`${owner} cannot be queued with ${problem}. ${remedy}`);
  };

  function packRecord(record: object, depth: number): Packed {
    const model = record.constructor as NamedClass;
    if (!isFindable(model)) {
      refuse(describeValue(record), "Pass saved records, strings, numbers, booleans, dates, arrays and plain objects.");
    }
    if (!isPersisted(record))
      refuse(`a ${model.name} that is not in the database`, "Save it first, or pass its values.");
    return ["record", models.nameOf(model), pack((record as { id?: unknown }).id, depth + 1)];
  }

  function pack(value: unknown, depth: number): Packed {
    if (depth > DEEPEST_NESTING)
      refuse(`a value that is circular, or more than ${DEEPEST_NESTING} deep`, "Flatten it.");
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (Number.isFinite(value)) return value as number;
    if (value === undefined) return ["undefined"];
    if (typeof value === "bigint") return ["bigint", `${value}`];
    if (value instanceof Date && !Number.isNaN(value.getTime())) return ["date", value.toISOString()];
    if (Array.isArray(value)) return ["list", Array.from(value, (item) => pack(item, depth + 1))];
    if (isPlainObject(value)) {
      const entries = Object.entries(value).map(([key, item]): [string, Packed] => [key, pack(item, depth + 1)]);
      return [isFromRequest(value) ? "params" : "object", entries];
    }
    if (isRecord(value)) return packRecord(value, depth);
    return refuse(
      describeValue(value),
      "Pass saved records, strings, numbers, booleans, dates, arrays and plain objects.",
    );
  }

  const text = JSON.stringify(pack(args, 0));
  if (text.length > LARGEST_ARGUMENTS) {
    refuse(
      `${text.length} characters of arguments`,
      `The limit is ${LARGEST_ARGUMENTS}: store the data, and pass its record.`,
    );
  }
  return text;
}

/** The arguments again, with each record read afresh. */
export async function unpackArguments(text: string, models: ClassIndex): Promise<unknown[]> {
  async function find(className: string, id: unknown): Promise<unknown> {
    const model = (await models.named(className)) as Findable;
    const gone = (cause?: unknown): Error =>
      new DeserializationError(`The ${className} with the id ${describeValue(id)} was deleted before its job ran.`, {
        cause,
      });
    let record: unknown;
    try {
      record = await model.find(id);
    } catch (error) {
      // Any other failure, such as a database that is away, is worth another attempt.
      throw (error as { status?: unknown } | null)?.status === 404 ? gone(error) : error;
    }
    if (record === null || record === undefined) throw gone();
    return record;
  }

  async function unpack(packed: Packed): Promise<unknown> {
    if (!Array.isArray(packed)) return packed;
    switch (packed[0]) {
      case "list":
        return Promise.all(packed[1].map(unpack));
      case "object":
      case "params": {
        const object = Object.fromEntries(
          await Promise.all(packed[1].map(async ([key, item]) => [key, await unpack(item)])),
        );
        return packed[0] === "params" ? markFromRequest(object) : object;
      }
      case "record":
        return find(packed[1], await unpack(packed[2]));
      case "date":
        return new Date(packed[1]);
      case "bigint":
        return BigInt(packed[1]);
      case "undefined":
        return undefined;
    }
  }

  return (await unpack(JSON.parse(text))) as unknown[];
}
