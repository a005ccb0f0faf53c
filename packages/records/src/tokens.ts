import { createHash } from "node:crypto";
import { modelNameOf } from "@millrace/model";
import {
  ArgumentError,
  assertKnownOptions,
  type Duration,
  describeValue,
  isThenable,
  MillraceError,
  toMilliseconds,
} from "@millrace/support";
import { textOf } from "./associations/keys.js";
import { planFor } from "./queries/plan.js";
import { Query } from "./queries/query.js";
import { assertSaved } from "./storing/persistence.js";
import { fieldsOf, type RecordClass, type StoredModel } from "./storing/state.js";
import { sourceOf } from "./tables/source.js";

/** The settings of `generatesTokenFor`. */
export interface TokenOptions {
  /** How long a token lasts. By default it lasts until the record's state changes. */
  readonly expiresIn?: Duration;
}

interface Definition extends TokenOptions {
  readonly stateOf: ((record: never) => unknown) | undefined;
}

const FORMAT = 1;
const OPTIONS: ReadonlySet<string> = new Set(["expiresIn"]);
const definitions = new WeakMap<object, Map<string, Definition>>();

export function defineToken(
  recordClass: object,
  purpose: string,
  options: TokenOptions,
  stateOf: Definition["stateOf"],
): void {
  assertKnownOptions(options, OPTIONS, "generatesTokenFor");
  if (options.expiresIn !== undefined) toMilliseconds(options.expiresIn, "expiresIn");
  if (typeof options !== "object" || (stateOf !== undefined && typeof stateOf !== "function")) {
    throw new ArgumentError("generatesTokenFor takes a purpose, options, and then a function of the record.");
  }
  definitions.set(recordClass, (definitions.get(recordClass) ?? new Map()).set(purpose, { ...options, stateOf }));
}

function definitionOf(recordClass: RecordClass, purpose: string): Definition {
  for (let each: object | null = recordClass; each !== null; each = Object.getPrototypeOf(each)) {
    const definition = definitions.get(each)?.get(purpose);
    if (definition) return definition;
  }
  throw new ArgumentError(
    `${recordClass.name} has no token for ${describeValue(purpose)}. Declare it with generatesTokenFor.`,
  );
}

/** Tokens are encrypted, since a digest of a state that has few possible values would give it away. */
function encryptorFor(recordClass: RecordClass) {
  const { connection, info } = sourceOf(recordClass);
  if (connection.host) return connection.host.environment.sessions.encryptor(`records/${info.name}`);
  throw new MillraceError(
    "A record's tokens need the app's secret. List the database in createApp's services, and import the app.",
  );
}

function digestOf(record: StoredModel, { stateOf }: Definition): string {
  const state = stateOf?.(record as never);
  if (isThenable(state))
    throw new ArgumentError(`The state for a ${modelNameOf(record).name}'s token cannot be a promise.`);
  const text = JSON.stringify([state], (_, value) => (typeof value === "bigint" ? `${value}` : value));
  return createHash("sha256").update(text).digest("base64url").slice(0, 22);
}

export function generateToken(record: StoredModel, purpose: string): string {
  const recordClass = record.constructor as RecordClass;
  const definition = definitionOf(recordClass, purpose);
  assertSaved(record, "generateTokenFor");
  const key = sourceOf(recordClass).info.primaryKey.map((name) => textOf(fieldsOf(record)[name]));
  return encryptorFor(recordClass).generate([FORMAT, digestOf(record, definition), ...key], {
    purpose,
    expiresIn: definition.expiresIn,
  });
}

export async function findByToken(
  recordClass: RecordClass,
  purpose: string,
  token: unknown,
): Promise<StoredModel | undefined> {
  const definition = definitionOf(recordClass, purpose);
  const content = encryptorFor(recordClass).verified(token, { purpose });
  const [format, digest, ...key] = Array.isArray(content) ? content : [];
  if (format !== FORMAT) return undefined;
  const names = sourceOf(recordClass).info.primaryKey;
  const record = await new Query(planFor(recordClass)).findBy(
    Object.fromEntries(names.map((name, index) => [name, key[index]])),
  );
  return record && digestOf(record, definition) === digest ? record : undefined;
}
