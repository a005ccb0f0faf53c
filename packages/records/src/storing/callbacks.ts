import { ArgumentError, describeValue } from "@millrace/support";
import { runAll } from "../database/transaction.js";
import type { StoredModel } from "./state.js";

export type Moment =
  | `${"before" | "after"}${"Validation" | "Save" | "Create" | "Update" | "Destroy"}`
  | `after${"Create" | "Update" | "Destroy"}Commit`
  | "aroundSave"
  | "afterTouch"
  | "afterRollback";

/** The name of one of the record's methods, or a function of the record. */
export type RecordCallback<Instance> = string | ((record: Instance) => unknown);

type Stored = string | ((record: StoredModel, ...args: unknown[]) => unknown);

const declared = new WeakMap<object, [Moment, Stored][]>();

export function addCallbacks(recordClass: object, moments: readonly Moment[], callbacks: readonly unknown[]): void {
  const own = declared.get(recordClass) ?? [];
  declared.set(recordClass, own);
  for (const callback of callbacks) {
    if (typeof callback !== "string" && typeof callback !== "function") {
      throw new ArgumentError(`A callback is a method's name or a function, not ${describeValue(callback)}.`);
    }
    for (const moment of moments) own.push([moment, callback as Stored]);
  }
}

/** A class's ancestors' callbacks come before its own. */
function callbacksOf(recordClass: object | null, moment: Moment): Stored[] {
  if (recordClass === null) return [];
  const own = declared.get(recordClass)?.flatMap(([each, callback]) => (each === moment ? callback : [])) ?? [];
  return [...callbacksOf(Object.getPrototypeOf(recordClass), moment), ...own];
}

function call(record: StoredModel, callback: Stored, ...args: unknown[]): unknown {
  if (typeof callback === "function") return callback(record, ...args);
  const method: unknown = Reflect.get(record, callback);
  if (typeof method === "function") return method.apply(record, args);
  throw new ArgumentError(`${record.constructor.name} has a callback ${describeValue(callback)}, but no such method.`);
}

export async function runCallbacks(record: StoredModel, moment: Moment): Promise<void> {
  for (const callback of callbacksOf(record.constructor, moment)) await call(record, callback);
}

/** The write can no longer be undone, so a callback that throws must not cost the others their turn. */
export function runEveryCallback(record: StoredModel, moment: Moment): Promise<void> {
  return runAll(callbacksOf(record.constructor, moment).map((callback) => () => call(record, callback)));
}

/** Tells whether every `aroundSave` let `work` run. */
export async function runAround(record: StoredModel, work: () => Promise<void>): Promise<boolean> {
  let running: Promise<void> | undefined;
  const from = async ([callback, ...rest]: Stored[]): Promise<void> => {
    if (callback !== undefined) return void (await call(record, callback, () => from(rest)));
    running ??= work();
    await running;
  };
  await from(callbacksOf(record.constructor, "aroundSave"));
  // A callback that swallowed the failure, or did not wait, must not commit half a save.
  await running;
  return running !== undefined;
}
