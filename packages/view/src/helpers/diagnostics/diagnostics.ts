import { inspect } from "node:util";
import { ArgumentError, describeValue } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { hostOf, type RunningView } from "../../context/view.js";
import { type Block, h, type Markup } from "../../markup/index.js";
import { optionChecker, takeBlock, takeOptions } from "../arguments.js";
import { element } from "../tags/element.js";

const LEVELS = ["debug", "info", "warn", "error"] as const;

export interface BenchmarkOptions {
  /** The level of the log line; `"info"` by default. */
  level?: (typeof LEVELS)[number];
}

const checked = optionChecker<BenchmarkOptions>("benchmark", ["level"]);

/** Gives the block's markup, and logs how long it took to finish, waits included. */
export function benchmark(this: RunningView, block: Block): Markup;
export function benchmark(this: RunningView, message: string, block: Block): Markup;
export function benchmark(this: RunningView, message: string, options: BenchmarkOptions, block: Block): Markup;
export function benchmark(this: RunningView, ...args: unknown[]): Markup {
  const block = takeBlock(args);
  const { level = "info" } = checked(takeOptions(args, "benchmark"));
  if (!block) throw new ArgumentError('benchmark needs a block to time: benchmark("Sidebar", () => …).');
  if (!LEVELS.includes(level)) {
    throw new ArgumentError(`benchmark's level must be one of ${LEVELS.join(", ")}, not ${describeValue(level)}.`);
  }
  const start = performance.now();
  const log = (): void => {
    const elapsed = (performance.now() - start).toFixed(1);
    hostOf(this).logger?.[level]({ durationMs: Number(elapsed) }, `${args[0] ?? "Benchmarking"} (${elapsed}ms)`);
  };
  const markup = h(captureBlock(block));
  if (markup.isFinished) log();
  // A failure is reported by the template that prints the markup.
  else markup.finished().then(log, () => {});
  return markup;
}

/** Shows a value's structure, for development. */
export function debug(value: unknown): Markup {
  return element("pre", { class: "debug_dump" }, inspect(value, { depth: 6 }));
}
