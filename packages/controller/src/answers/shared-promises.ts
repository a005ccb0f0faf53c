import { isThenable } from "@millrace/support";

const PROMISE_METHODS: ReadonlySet<PropertyKey> = new Set(["then", "catch", "finally"]);
const shared = new WeakSet<object>();

/** Query builders run again on each `await`. This one runs on the first, and keeps its other methods. */
function runOnce(lazy: PromiseLike<unknown>): PromiseLike<unknown> {
  let result: Promise<unknown> | undefined;
  const resultMethod =
    (name: PropertyKey) =>
    (...args: unknown[]): unknown => {
      result ??= new Promise((resolve, reject) => lazy.then(resolve, reject));
      return Reflect.apply(Reflect.get(result, name), result, args);
    };
  return new Proxy(lazy, {
    get(target, name) {
      if (PROMISE_METHODS.has(name)) return resultMethod(name);
      const value: unknown = Reflect.get(target, name);
      return typeof value === "function" && name !== "constructor" ? value.bind(target) : value;
    },
  });
}

function share(thenable: PromiseLike<unknown>): PromiseLike<unknown> {
  // A derived promise belongs to this request wherever its source was made, so the app reports its rejection.
  const result = Object.getPrototypeOf(thenable) === Promise.prototype ? thenable.then() : runOnce(thenable);
  shared.add(result);
  return result;
}

const needsSharing = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === "object" && isThenable(value) && !shared.has(value);

/** Makes each promise-valued field safe for any number of templates to await, or for none to. */
export function shareFields(fields: object): void {
  for (const name in fields) {
    const value = (fields as Record<string, unknown>)[name];
    if (needsSharing(value)) Reflect.set(fields, name, share(value));
  }
}

/** As `shareFields`, but leaves the caller's object as it was. */
export function shareLocals<T extends object>(locals: T): T {
  for (const name in locals) {
    if (!needsSharing(locals[name])) continue;
    const copy = { ...locals };
    shareFields(copy);
    return copy;
  }
  return locals;
}
