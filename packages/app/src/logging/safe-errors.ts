// Database and Redis clients put the values that they were sending into their errors. Those are users' data.

type Failure = Error & Record<string, unknown>;

const FILTERED = "[FILTERED]";
const MOST_ERRORS = 50;
/** Drizzle's message, and Redis's for a command that it does not know, where no error is left to say what the values were. */
const VALUES_IN_TEXT = /(\nparams: |with args beginning with: )(?!\[FILTERED\]).*?(?=\n {4}at |$)/gs;
const QUERY_FIELDS = ["params", "parameters", "args"];
const POSTGRES_FIELDS = ["detail", "where", "internalQuery", "internal_query"];

const ownValuesOf = (error: Error): [string, unknown][] =>
  Object.getOwnPropertyNames(error).map((name) => [name, Reflect.get(error, name)]);

/** The error, and those that it holds as its cause, in a list or under any other name. */
function familyOf(error: Error): Set<Failure> {
  const family = new Set([error as Failure]);
  for (const member of family) {
    for (const value of ownValuesOf(member).flatMap(([, each]) => each)) {
      if (value instanceof Error && family.size < MOST_ERRORS) family.add(value as Failure);
    }
  }
  return family;
}

function hiddenFieldsOf(error: Failure): string[] {
  const names = [...("query" in error ? QUERY_FIELDS : []), ...("severity" in error ? POSTGRES_FIELDS : [])];
  if (typeof error.command === "object" && error.command !== null && "args" in error.command) names.push("command");
  return names.filter((name) => error[name] !== undefined);
}

/** Makes a function that takes the bound values out of a message or a stack, where they are listed or quoted. */
function textFilterFor(family: Set<Failure>): (text: string) => string {
  const lists = [...family].flatMap(({ query, params }) =>
    query !== undefined && Array.isArray(params) ? [params] : [],
  );
  const values = new Set(lists.flat().flatMap((value) => (typeof value === "object" ? [] : String(value))));
  return (text) => {
    let safe = text;
    for (const list of lists) safe = safe.replaceAll(`\nparams: ${list}`, `\nparams: ${FILTERED}`);
    safe = safe.replace(VALUES_IN_TEXT, `$1${FILTERED}`);
    // PostgreSQL ends a message with the value that it could not read.
    for (const value of safe.includes('"') ? values : [])
      safe = safe.replaceAll(`: "${value}"`, `: "${FILTERED}"`).replaceAll(`value "${value}"`, `value "${FILTERED}"`);
    return safe;
  };
}

/** The error as it may be logged: itself, or a copy without the values of any failed query or command behind it. */
export function safeError(error: Error): Error {
  const family = familyOf(error);
  const filter = textFilterFor(family);
  const isUnsafe = (each: Failure): boolean =>
    hiddenFieldsOf(each).length > 0 || filter(String(each.message)) !== each.message;
  if (![...family].some(isUnsafe)) return error;

  const copies = new Map(
    [...family].map((each) => [each as Error, Object.create(Object.getPrototypeOf(each)) as Error]),
  );
  const copyOf = (value: unknown): unknown => {
    if (value instanceof Error) return copies.get(value) ?? FILTERED;
    return typeof value === "string" ? filter(value) : value;
  };
  for (const each of family) {
    const hidden = hiddenFieldsOf(each);
    const inherited: [string, unknown][] = ["name", "message", "stack"].map((name) => [name, each[name]]);
    for (const [name, given] of [...inherited, ...ownValuesOf(each)]) {
      let value = Array.isArray(given) ? given.map(copyOf) : copyOf(given);
      if (hidden.includes(name)) value = name === "command" ? { name: (given as { name?: unknown }).name } : FILTERED;
      const enumerable = Object.prototype.propertyIsEnumerable.call(each, name);
      Object.defineProperty(copies.get(each), name, { value, enumerable, writable: true, configurable: true });
    }
  }
  return copies.get(error)!;
}

/** The arguments of a call to a logger, with a safe error in place of one that is given alone, or as a field. */
export function withoutValues<Args extends unknown[]>(...args: Args): Args {
  const first = args[0];
  if (first instanceof Error) return [safeError(first), ...args.slice(1)] as Args;
  const { err, error } = (first ?? {}) as { err?: unknown; error?: unknown };
  const given = err ?? error;
  if (!(given instanceof Error)) return args;
  const safe = safeError(given);
  const texts = args
    .slice(1)
    .map((text) => (typeof text === "string" ? text.replaceAll(given.message, () => safe.message) : text));
  return [{ ...(first as object), [given === err ? "err" : "error"]: safe }, ...texts] as Args;
}
