import { contextOf, type RunningView } from "../../context/view.js";
import { Markup } from "../../markup/index.js";
import { optionChecker, takeOptions, textOf } from "../arguments.js";

export interface CycleOptions {
  /** Keeps this cycle apart from others that run at the same time. */
  name?: string;
}

interface Cycle {
  readonly values: readonly unknown[];
  turns: number;
}

const checked = optionChecker<CycleOptions>("cycle", ["name"]);

function cyclesOf(view: RunningView): Map<string, Cycle> {
  const { state } = contextOf(view);
  if (!state.has(cycle)) state.set(cycle, new Map());
  return state.get(cycle) as Map<string, Cycle>;
}

function isSame(a: unknown, b: unknown): boolean {
  return a === b || (a instanceof Markup && b instanceof Markup && a.isFinished && b.isFinished && `${a}` === `${b}`);
}

function valueAt({ values }: Cycle, turn: number): string | Markup {
  const value = values.at(turn % values.length);
  return value instanceof Markup ? value : textOf(value);
}

/** Gives the next of its values at each call. Other values start the cycle again. */
export function cycle(this: RunningView, ...args: unknown[]): string | Markup {
  const { name = "default" } = checked(takeOptions(args, "cycle"));
  const values = args.flat();
  const cycles = cyclesOf(this);
  let running = cycles.get(name);
  if (running?.values.length !== values.length || !running.values.every((each, at) => isSame(each, values[at]))) {
    running = { values, turns: 0 };
    cycles.set(name, running);
  }
  return valueAt(running, running.turns++);
}

/** The value that `cycle` last gave, or `null` before it has started. */
export function currentCycle(this: RunningView, name = "default"): string | Markup | null {
  const running = cyclesOf(this).get(name);
  return running ? valueAt(running, running.turns - 1) : null;
}

/** Makes a cycle start again from its first value. */
export function resetCycle(this: RunningView, name = "default"): void {
  const running = cyclesOf(this).get(name);
  if (running) running.turns = 0;
}
