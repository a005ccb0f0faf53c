import type { ControllerClass } from "@millrace/router";
import { ArgumentError, describeValue, didYouMean, isPlainObject, type MaybePromise } from "@millrace/support";
import type { ActionDefinition } from "../definition/definition.js";
import {
  assertNameOrFunction,
  compileFilter,
  FILTER_OPTIONS,
  type Filter,
  type FilterOptions,
  type Test,
  toFilter,
} from "../definition/filters.js";
import { Macro } from "../definition/macro.js";
import type { Members } from "../definition/members.js";
import { ControllerDefinitionError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";

/** The name of a method, or a function of the controller. A promise that it returns is awaited. */
export type Callback<C = object> = string | ((controller: C) => unknown);

/** Runs the later callbacks, the action and the rendering. */
export type Next = () => Promise<void>;

/** The name of a method that takes `next`, or a function of the controller and `next`. */
export type AroundCallback<C = object> = string | ((controller: C, next: Next) => unknown);

/** The options of `beforeAction` and its siblings. */
export interface CallbackOptions<C = object> extends FilterOptions<C> {
  /** Puts the callback ahead of all those declared so far. */
  prepend?: boolean | undefined;
}

/** The options of `skipBeforeAction` and its siblings. */
export interface SkipOptions<C = object> extends FilterOptions<C> {
  /** `false` allows skipping a callback that was never declared. */
  raise?: boolean | undefined;
}

/** The framework's own kind of around step, which makes no promise unless `next` does. */
export type Wrapper = (context: ActionContext, next: () => MaybePromise<void>) => MaybePromise<void>;

/** The framework's own kind of before step. */
export type Guard = (context: ActionContext) => unknown;

export type CallbackKind = "before" | "after" | "around" | "streaming";

type Work =
  | { readonly kind: "before" | "after" | "streaming"; readonly run: Guard }
  | { readonly kind: "around"; readonly run: (controller: object, next: Next) => unknown }
  | { readonly kind: "wrapper"; readonly run: Wrapper };

/** One callback, ready to run for one action. */
export type Step = Work & { readonly name: string; readonly applies: Test | undefined };

export interface DeclaredCallback {
  readonly kind: Work["kind"];
  /** What a skip or a second declaration finds it by. */
  readonly identity: unknown;
  readonly filter: Filter;
  readonly skips?: readonly Filter[];
  compile(members: Members, action: ActionDefinition): Work;
}

const CALLBACK_OPTIONS: ReadonlySet<string> = new Set([...FILTER_OPTIONS, "prepend"]);
const SKIP_OPTIONS: ReadonlySet<string> = new Set([...FILTER_OPTIONS, "raise"]);

function splitArguments<Options>(args: readonly unknown[], macro: string): [AroundCallback<never>[], Options] {
  const callbacks = args.filter((each) => !isPlainObject(each));
  if (callbacks.length === 0 || args.length - callbacks.length > 1) {
    throw new ArgumentError(`${macro} takes one or more method names or functions, and at most one object of options.`);
  }
  for (const callback of callbacks) assertNameOrFunction(callback, `A callback of ${macro}`);
  return [callbacks as AroundCallback<never>[], (args.find(isPlainObject) ?? {}) as Options];
}

/** An action's callbacks, as a request meets them. */
export interface Chain {
  readonly steps: readonly Step[];
  readonly streamingSteps: readonly Step[];
}

/** Each call of a macro is an edit of the list that the calls before it made. */
export const callbackChain = new Macro<(callbacks: DeclaredCallback[]) => DeclaredCallback[], Chain>(
  (edits, action) => {
    const callbacks = edits.reduce<DeclaredCallback[]>((list, edit) => edit(list), []);
    const all = callbacks.flatMap((callback) => compileStep(callback, action));
    const ofKinds = (...kinds: Step["kind"][]): Step[] => all.filter(({ kind }) => kinds.includes(kind));
    // Caches come last, so that no hit can skip a before action.
    return {
      steps: [...ofKinds("before", "after", "around"), ...ofKinds("wrapper")],
      streamingSteps: ofKinds("streaming"),
    };
  },
);

/** Adds a callback. One that is already in the chain moves, and takes its new options. */
export function declareCallback(owner: ControllerClass, callback: DeclaredCallback, prepend = false): void {
  const add = (callbacks: DeclaredCallback[]): DeclaredCallback[] => {
    const others = callbacks.filter(({ kind, identity }) => kind !== callback.kind || identity !== callback.identity);
    return prepend ? [callback, ...others] : [...others, callback];
  };
  callbackChain.declare(owner, add, callback.filter);
}

export function addCallbacks(
  owner: ControllerClass,
  kind: CallbackKind,
  macro: string,
  args: readonly unknown[],
  prepend = false,
): void {
  const [callbacks, options] = splitArguments<CallbackOptions>(args, macro);
  const filter = toFilter(options, macro, CALLBACK_OPTIONS);
  for (const identity of callbacks) {
    const compile = (members: Members): Work => {
      if (kind === "around") return { kind, run: members.callable(identity, macro) };
      const call = members.callable(identity as Callback<never>, macro);
      return { kind, run: (context) => call(context.controller) };
    };
    declareCallback(owner, { kind, identity, filter, compile }, prepend || options.prepend);
  }
}

/** Adds a before step of the framework's. `build` runs at boot, so the names it looks up are checked then. */
export function declareGuard(owner: ControllerClass, filter: Filter, build: (members: Members) => Guard): void {
  const compile = (members: Members): Work => ({ kind: "before", run: build(members) });
  declareCallback(owner, { kind: "before", identity: build, filter, compile });
}

export function skipCallbacks(owner: ControllerClass, kind: CallbackKind, macro: string, args: unknown[]): void {
  const [identities, options] = splitArguments<SkipOptions>(args, macro);
  const filter = toFilter(options, macro, SKIP_OPTIONS);
  for (const identity of identities) {
    const skip = (callbacks: DeclaredCallback[]): DeclaredCallback[] => {
      const found = callbacks.find((each) => each.kind === kind && each.identity === identity);
      if (!found && options.raise !== false) throw notDeclared(owner, macro, identity, callbacks, kind);
      return callbacks.map((each) => (each === found ? { ...each, skips: [...(each.skips ?? []), filter] } : each));
    };
    callbackChain.declare(owner, skip, filter);
  }
}

function notDeclared(
  owner: ControllerClass,
  macro: string,
  identity: unknown,
  callbacks: readonly DeclaredCallback[],
  kind: CallbackKind,
): Error {
  const names = callbacks.flatMap((each) =>
    each.kind === kind && typeof each.identity === "string" ? each.identity : [],
  );
  const hint = typeof identity === "string" ? didYouMean(identity, names) : "";
  return new ControllerDefinitionError(
    `${macro} in ${owner.name} names ${describeValue(identity)}, which is not one of its ${kind} actions.` +
      (hint || " Pass { raise: false } if that is expected."),
  );
}

/** Whether a callback runs for `action`, or the test that decides it on each request. */
function compileApplies({ filter, skips = [] }: DeclaredCallback, action: ActionDefinition): Test | boolean {
  const wanted = compileFilter(filter, action);
  const skipped = skips.map((skip) => compileFilter(skip, action));
  if (wanted === false || skipped.includes(true)) return false;
  const skipTests = skipped.filter((test) => typeof test === "function");
  if (skipTests.length === 0) return wanted;
  return (controller) => (wanted === true || wanted(controller)) && !skipTests.some((test) => test(controller));
}

function compileStep(callback: DeclaredCallback, action: ActionDefinition): Step | [] {
  const applies = compileApplies(callback, action);
  if (applies === false) return [];
  const name = typeof callback.identity === "string" ? callback.identity : callback.filter.macro;
  return {
    ...callback.compile(action.controller.members, action),
    name,
    applies: applies === true ? undefined : applies,
  };
}
