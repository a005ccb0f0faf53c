import { ArgumentError, describeValue, didYouMean, isPlainObject, type MaybePromise } from "@millrace/support";
import type { Controller, ControllerClass } from "../controller.js";
import { declare } from "../declarations.js";
import { ControllerDefinitionError } from "../errors.js";
import type { Exchange } from "../exchange.js";
import type { Members } from "../members.js";
import {
  assertNameOrFunction,
  compileFilter,
  FILTER_OPTIONS,
  type Filter,
  type FilterOptions,
  type Test,
  toFilter,
} from "./filters.js";

/** The name of a method, or a function of the controller. A promise that it returns is awaited. */
export type Callback<C = Controller> = string | ((controller: C) => unknown);

/** Runs the later callbacks, the action and the rendering. */
export type Next = () => Promise<void>;

/** The name of a method that takes `next`, or a function of the controller and `next`. */
export type AroundCallback<C = Controller> = string | ((controller: C, next: Next) => unknown);

export interface CallbackOptions<C = Controller> extends FilterOptions<C> {
  /** Puts the callback ahead of all those declared so far. */
  prepend?: boolean | undefined;
}

export interface SkipOptions<C = Controller> extends FilterOptions<C> {
  /** `false` allows skipping a callback that was never declared. */
  raise?: boolean | undefined;
}

/** The framework's own kind of around step, which makes no promise unless `next` does. */
export type Wrapper = (exchange: Exchange, next: () => MaybePromise<void>) => MaybePromise<void>;

/** The framework's own kind of before step. */
export type Guard = (exchange: Exchange) => unknown;

export type CallbackKind = "before" | "after" | "around" | "streaming";

type Work =
  | { readonly kind: "before" | "after" | "streaming"; readonly run: Guard }
  | { readonly kind: "around"; readonly run: (controller: Controller, next: Next) => unknown }
  | { readonly kind: "wrapper"; readonly run: Wrapper };

/** One callback, ready to run for one action. */
export type Step = Work & { readonly name: string; readonly applies: Test | undefined };

export interface DeclaredCallback {
  readonly kind: Work["kind"];
  /** What a skip or a second declaration finds it by. */
  readonly identity: unknown;
  readonly filter: Filter;
  readonly skips: readonly Filter[];
  compile(members: Members): Work;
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

/** Adds a callback. One that is already in the chain moves, and takes its new options. */
export function declareCallback(owner: ControllerClass, callback: DeclaredCallback, prepend = false): void {
  declare(
    owner,
    (declarations) => {
      const others = declarations.callbacks.filter(
        ({ kind, identity }) => kind !== callback.kind || identity !== callback.identity,
      );
      declarations.callbacks = prepend ? [callback, ...others] : [...others, callback];
    },
    callback.filter,
  );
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
      return { kind, run: (exchange) => call(exchange.controller) };
    };
    declareCallback(owner, { kind, identity, filter, skips: [], compile }, prepend || options.prepend);
  }
}

/** Adds a before step of the framework's. `build` runs at boot, so the names it looks up are checked then. */
export function declareGuard(owner: ControllerClass, filter: Filter, build: (members: Members) => Guard): void {
  const compile = (members: Members): Work => ({ kind: "before", run: build(members) });
  declareCallback(owner, { kind: "before", identity: build, filter, skips: [], compile });
}

export function skipCallbacks(owner: ControllerClass, kind: CallbackKind, macro: string, args: unknown[]): void {
  const [identities, options] = splitArguments<SkipOptions>(args, macro);
  const filter = toFilter(options, macro, SKIP_OPTIONS);
  for (const identity of identities) {
    declare(
      owner,
      ({ callbacks }) => {
        const index = callbacks.findIndex((each) => each.kind === kind && each.identity === identity);
        const found = callbacks[index];
        if (found) callbacks[index] = { ...found, skips: [...found.skips, filter] };
        else if (options.raise !== false) throw notDeclared(owner, macro, identity, callbacks, kind);
      },
      filter,
    );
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
export function compileApplies({ filter, skips }: DeclaredCallback, action: string, members: Members): Test | boolean {
  const wanted = compileFilter(filter, action, members);
  const skipped = skips.map((skip) => compileFilter(skip, action, members));
  if (wanted === false || skipped.includes(true)) return false;
  const skipTests = skipped.filter((test) => typeof test === "function");
  if (skipTests.length === 0) return wanted;
  return (controller) => (wanted === true || wanted(controller)) && !skipTests.some((test) => test(controller));
}

export function compileSteps(callbacks: readonly DeclaredCallback[], action: string, members: Members): Step[] {
  return callbacks.flatMap((callback) => {
    const applies = compileApplies(callback, action, members);
    if (applies === false) return [];
    const name = typeof callback.identity === "string" ? callback.identity : callback.filter.macro;
    return { ...callback.compile(members), name, applies: applies === true ? undefined : applies };
  });
}
