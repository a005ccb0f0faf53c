import { ArgumentError, didYouMean, isThenable, markFromRequest } from "@millrace/support";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { InvalidParametersError, ParameterMissingError } from "../errors.js";
import { permitLoosely, permitStrictly } from "./permit.js";
import type { Expected, ParamFilter, Permitted } from "./shapes.js";
import { copyData, isBlank, isHash, ownValue, type ParamData, type ParamHash, type ParamScalar } from "./values.js";

/** What a key holds. A nested object is `Params` again, so that it too must be permitted. */
export type ParamValue = ParamScalar | Params | ParamValue[];

/**
 * What `require` gives, typed so that both `require("id")` and `require("post").permit(…)` read as in Rails.
 * The visitor decides which it really is; `expect` checks the shape as well.
 */
export type RequiredParam = string & Params;

const MOST_SUGGESTED_KEYS = 50;

function wrap(value: ParamData): ParamValue {
  // Marked, because the visitor chose to send a list where the app may expect one value.
  if (Array.isArray(value)) return markFromRequest(value.map(wrap));
  return isHash(value) ? new Params(value) : value;
}

function outputOf<Output>(result: StandardSchemaV1.Result<Output>): Output {
  if (result.issues) {
    const issues = result.issues.map(({ path = [], message }) => ({
      path: path.map((step) => String(typeof step === "object" ? step.key : step)).join("."),
      message,
    }));
    throw new InvalidParametersError(issues);
  }
  const { value } = result;
  return typeof value === "object" && value !== null ? markFromRequest(value) : value;
}

/**
 * What the visitor sent. It never changes: `slice`, `except` and `merge` give new params.
 *
 * @example
 * params.getString("q"); // "shoes", or undefined
 * params.expect({ post: ["title", { tags: [] }] }); // { title, tags }, or a 400
 */
export class Params {
  readonly #data: ParamHash;

  constructor(data: Readonly<Record<string, unknown>> = {}) {
    this.#data = data as ParamHash;
    markFromRequest(this);
  }

  /** Whether there are no keys. */
  get isEmpty(): boolean {
    return isBlank(this.#data);
  }

  /** Whether the key was sent, even with a blank value. */
  has(key: string): boolean {
    return ownValue(this.#data, key) !== undefined;
  }

  /** Whatever was sent under the key: text, a list, a file or nested params. The visitor decides which. */
  get(key: string): ParamValue | undefined {
    const value = ownValue(this.#data, key);
    return value === undefined ? undefined : wrap(value);
  }

  /** A single value as text; `undefined` if it is missing, null, a list, an object or a file. */
  getString(key: string): string | undefined {
    const value = ownValue(this.#data, key);
    return value === undefined || typeof value === "object" ? undefined : String(value);
  }

  /** Like `get`, but a missing key gives `fallback` or, without one, a 400. */
  fetch(key: string): ParamValue;
  fetch(key: string, fallback: Record<string, never>): Params;
  fetch<Fallback>(key: string, fallback: Fallback): ParamValue | Fallback;
  fetch(key: string, ...fallback: unknown[]): unknown {
    const value = this.get(key);
    if (value === undefined && fallback.length === 0) throw this.#missing(key);
    if (!isHash(fallback[0])) return value === undefined ? fallback[0] : value;
    return value instanceof Params ? value : new Params(fallback[0]);
  }

  /** Follows keys and indexes, as in `dig("post", "tags", 0)`, and gives `undefined` where the way ends. */
  dig(...keys: readonly (string | number)[]): ParamValue | undefined {
    let value: ParamData | undefined = this.#data;
    for (const key of keys) {
      if (Array.isArray(value)) value = typeof key === "number" ? value.at(key) : undefined;
      else value = isHash(value) ? ownValue(value, String(key)) : undefined;
    }
    return value === undefined ? undefined : wrap(value);
  }

  /** The value of a key that must be there and not be blank; otherwise a 400. */
  require<Value extends ParamValue = RequiredParam>(key: string): NoInfer<Value>;
  require<const Keys extends readonly string[]>(keys: Keys): { -readonly [Index in keyof Keys]: RequiredParam };
  require(key: string | readonly string[]): unknown {
    if (typeof key !== "string") return key.map((each) => this.require(each));
    if (isBlank(ownValue(this.#data, key))) throw this.#missing(key);
    return this.get(key);
  }

  /** A plain object with only the named keys, each in the named shape. */
  permit<const Filters extends readonly ParamFilter[]>(...filters: Filters): Permitted<Filters> {
    return permitLoosely(this.#data, filters) as Permitted<Filters>;
  }

  /** Permits and requires in one step. A missing key or a wrong shape is a 400. */
  expect<const Filters extends readonly ParamFilter[]>(...filters: Filters): Expected<Filters> {
    const permitted = permitStrictly(this.#data, filters);
    const keys = filters.flatMap((filter) => (typeof filter === "string" ? filter : Object.keys(filter)));
    const values = keys.map((key) => {
      const value = ownValue(permitted, key);
      if (isBlank(value)) throw this.#missing(key);
      return value;
    });
    return (values.length === 1 ? values[0] : values) as Expected<Filters>;
  }

  /** The output of a Standard Schema (Zod, Valibot, ArkType…) for these params; a 400 if it refuses them. */
  parse<Schema extends StandardSchemaV1>(schema: Schema): StandardSchemaV1.InferOutput<Schema> {
    const result = schema["~standard"].validate(copyData(this.#data));
    if (!isThenable(result)) return outputOf(result);
    Promise.allSettled([result]);
    throw new ArgumentError("This schema validates asynchronously. Use `await params.parseAsync(schema)`.");
  }

  /** As `parse`, for a schema that has to wait. */
  async parseAsync<Schema extends StandardSchemaV1>(schema: Schema): Promise<StandardSchemaV1.InferOutput<Schema>> {
    return outputOf(await schema["~standard"].validate(copyData(this.#data)));
  }

  /** The keys at this level. */
  keys(): string[] {
    return Object.keys(this.#data);
  }

  /** The values at this level. */
  values(): ParamValue[] {
    return Object.values(this.#data).map(wrap);
  }

  /** The keys at this level, each with its value. */
  entries(): [string, ParamValue][] {
    return Object.entries(this.#data).map(([key, value]) => [key, wrap(value)]);
  }

  /** The values of these keys, in their order. */
  valuesAt(...keys: readonly string[]): (ParamValue | undefined)[] {
    return keys.map((key) => this.get(key));
  }

  /** Splits a value such as the composite key `"4_2"`. */
  extractValue(key: string, { delimiter = "_" }: { delimiter?: string } = {}): string[] | undefined {
    return this.getString(key)?.split(delimiter);
  }

  /** New params with only these keys. */
  slice(...keys: readonly string[]): Params {
    return this.#select((key) => keys.includes(key));
  }

  /** New params without these keys. */
  except(...keys: readonly string[]): Params {
    return this.#select((key) => !keys.includes(key));
  }

  /** New params without the keys whose values are blank, empty or `false`. */
  compactBlank(): Params {
    return this.#select((_key, value) => value !== false && !isBlank(value));
  }

  /** New params with the other's keys too, whose values win. */
  merge(other: Params | Readonly<Record<string, unknown>>): Params {
    return new Params({ ...this.#data, ...(other instanceof Params ? other.#data : other) });
  }

  /** New params with these values for the keys that were not sent. */
  withDefaults(defaults: Readonly<Record<string, unknown>>): Params {
    return new Params({ ...defaults, ...this.#data });
  }

  /** A copy of everything, with nothing filtered out. */
  toUnsafeHash(): ParamHash {
    return copyData(this.#data, true) as ParamHash;
  }

  /** The same as `toUnsafeHash`. */
  toJSON(): ParamHash {
    return this.toUnsafeHash();
  }

  /** Everything, as JSON. */
  toString(): string {
    return JSON.stringify(this.#data);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): ParamHash {
    return this.toUnsafeHash();
  }

  #select(isKept: (key: string, value: ParamData) => boolean): Params {
    return new Params(Object.fromEntries(Object.entries(this.#data).filter(([key, value]) => isKept(key, value))));
  }

  #missing(key: string): ParameterMissingError {
    const others = this.keys().filter((other) => other !== key && other.length <= key.length * 2);
    return new ParameterMissingError(key, didYouMean(key, others.slice(0, MOST_SUGGESTED_KEYS)));
  }
}
