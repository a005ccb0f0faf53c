import { ArgumentError, assertKnownOptions, describeValue, isPlainObject, isThenable } from "@millrace/support";
import type { ActionDefinition } from "./definition.js";
import type { Members } from "./members.js";

/** One action's name, or a list of them. */
export type ActionNames = string | readonly string[];

/** The name of a method or getter, or a function of the controller. It must not be asynchronous. */
export type Condition<C = object> = string | ((controller: C) => unknown);

/** Chooses actions by name. The names are checked when the app boots. */
export interface ActionOptions {
  /** Applies to these actions alone. */
  only?: ActionNames | undefined;
  /** Applies to every action but these. */
  except?: ActionNames | undefined;
}

/** Says which requests a class macro applies to. */
export interface FilterOptions<C = object> extends ActionOptions {
  /** Applies only when each of these methods, getters or functions gives something truthy. */
  if?: Condition<C> | readonly Condition<C>[] | undefined;
  /** Applies only when none of these gives something truthy. */
  unless?: Condition<C> | readonly Condition<C>[] | undefined;
}

export interface Filter {
  /** The macro that was given these options, for error messages. */
  readonly macro: string;
  readonly only: readonly string[] | undefined;
  readonly except: readonly string[];
  readonly if: readonly Condition[];
  readonly unless: readonly Condition[];
}

export type Test = (controller: object) => boolean;

export const FILTER_OPTIONS: ReadonlySet<string> = new Set(["only", "except", "if", "unless"]);

export function toList<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value as T];
}

export function assertOptions(options: unknown, known: ReadonlySet<string>, owner: string): void {
  if (!isPlainObject(options)) {
    throw new ArgumentError(`${owner} takes its options as a plain object, not ${describeValue(options)}.`);
  }
  assertKnownOptions(options, known, owner);
}

export function assertNameOrFunction(value: unknown, owner: string): void {
  if (typeof value === "function" || (typeof value === "string" && value !== "")) return;
  throw new ArgumentError(`${owner} must be a method's name or a function, not ${describeValue(value)}.`);
}

function actionsIn(names: ActionNames | undefined, owner: string): readonly string[] {
  const list = toList(names);
  for (const name of list) {
    if (typeof name === "string") continue;
    throw new ArgumentError(`${owner} must be an action's name or a list of them, not ${describeValue(name)}.`);
  }
  return list;
}

function conditionsIn(conditions: FilterOptions<never>["if"], owner: string): readonly Condition[] {
  const list = toList(conditions);
  for (const condition of list) assertNameOrFunction(condition, owner);
  return list as readonly Condition[];
}

/** Checks a macro's options, of which `known` lists every key, and keeps those that choose requests. */
export function toFilter(options: FilterOptions<never>, macro: string, known = FILTER_OPTIONS): Filter {
  assertOptions(options, known, macro);
  return {
    macro,
    only: options.only === undefined ? undefined : actionsIn(options.only, `${macro}'s only`),
    except: actionsIn(options.except, `${macro}'s except`),
    if: conditionsIn(options.if, `${macro}'s if`),
    unless: conditionsIn(options.unless, `${macro}'s unless`),
  };
}

function compileCondition(condition: Condition, macro: string, members: Members): Test {
  const read = typeof condition === "string" ? members.reader(condition, macro) : condition;
  return (controller) => {
    const result = read(controller);
    if (!isThenable(result)) return Boolean(result);
    throw new ArgumentError(
      `A condition of ${macro} in ${members.className} returned a promise, which would always count as true. ` +
        "Load what it needs in an earlier beforeAction, and test that.",
    );
  };
}

/** What is left to test on each request for `action`: a constant wherever the action alone decides. */
export function compileFilter(filter: Filter, { name: action, controller }: ActionDefinition): Test | boolean {
  const { members } = controller;
  if (filter.except.includes(action) || (filter.only && !filter.only.includes(action))) return false;
  if (filter.if.length + filter.unless.length === 0) return true;
  const required = filter.if.map((condition) => compileCondition(condition, filter.macro, members));
  const refused = filter.unless.map((condition) => compileCondition(condition, filter.macro, members));
  return (controller) => required.every((test) => test(controller)) && !refused.some((test) => test(controller));
}
