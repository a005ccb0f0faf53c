import { describeValue } from "@millrace/support";
import { BadRequestError } from "../errors.js";
import { type Limits, pastLimit } from "../limits.js";
import { emptyHash, isHash, ownValue, type ParamData, type ParamHash } from "./values.js";

/** The step that `[]` stands for. No key is empty, so it cannot be mistaken for one. */
const APPEND = "";

export function tooDeep(limits: Limits): BadRequestError {
  return new BadRequestError(pastLimit("The parameters have more levels of nesting", "depth", limits));
}

export function tooManyParameters(limits: Limits): BadRequestError {
  return new BadRequestError(pastLimit("The request has more parameters", "parameterCount", limits));
}

/** Splits `a[b][]` into `a`, `b` and `APPEND`. Brackets that do not pair up are part of a key. */
function stepsOf(name: string, limits: Limits): string[] {
  let at = name.indexOf("[", 1);
  if (at === -1 || at === name.length - 1) return [name];
  const steps = [name.slice(0, at)];
  while (at < name.length) {
    if (steps.length >= limits.depth) throw tooDeep(limits);
    const close = name[at] === "[" ? name.indexOf("]", at) : -1;
    const endsInOpenBracket = close === name.length - 2 && close > at + 1 && name.endsWith("[");
    if (close === -1 || endsInOpenBracket) return [...steps, name.slice(at)];
    steps.push(name.slice(at + 1, close));
    at = close + 1;
  }
  return steps;
}

function holds(hash: ParamHash, steps: readonly string[], from: number): boolean {
  let value: ParamData | undefined = hash;
  for (let index = from; index < steps.length; index++) {
    value = isHash(value) ? ownValue(value, steps[index]!) : undefined;
    if (value === undefined) return false;
  }
  return true;
}

/** In `rows[][name]`, fields go to the last row until one of them repeats, which starts the next row. */
function rowFor(rows: ParamData[], steps: readonly string[], next: number): ParamData[] | ParamHash {
  const last = rows.at(-1);
  if (steps[next] !== APPEND && isHash(last) && !holds(last, steps, next)) return last;
  const row = steps[next] === APPEND ? [] : emptyHash();
  rows.push(row);
  return row;
}

function childOf(hash: ParamHash, key: string, wantsList: boolean, name: string): ParamData[] | ParamHash {
  const child = ownValue(hash, key) ?? (wantsList ? [] : emptyHash());
  if (!(wantsList ? Array.isArray(child) : isHash(child))) {
    throw new BadRequestError(
      `The parameter ${describeValue(name)} needs ${describeValue(key)} to be ${wantsList ? "a list" : "an object"}, ` +
        "but an earlier parameter made it something else.",
    );
  }
  hash[key] = child;
  return child as ParamData[] | ParamHash;
}

/** Stores one field under a name such as `post[tags][]`. The last value wins, and only `[]` makes a list. */
export function addParameter(root: ParamHash, name: string, value: ParamData, limits: Limits): void {
  if (name === "") return;
  const steps = stepsOf(name, limits);
  let container: ParamData[] | ParamHash = root;
  for (let next = 1; next < steps.length; next++) {
    container = Array.isArray(container)
      ? rowFor(container, steps, next)
      : childOf(container, steps[next - 1]!, steps[next] === APPEND, name);
  }
  if (!Array.isArray(container)) container[steps.at(-1)!] = value;
  else if (value !== null) container.push(value);
}
