import { didYouMean } from "@millrace/support";
import type { CompiledTemplate } from "../compiler/compile.js";
import type { SlotUse } from "../compiler/waits.js";
import type { Locals } from "../context/render-options.js";
import type { View } from "../context/view.js";
import { active } from "../frames/active.js";
import { printableBlocks, runAsyncBlock, runBlock } from "../frames/blocks.js";
import type { Frame } from "../frames/frame.js";
import { guardIterable, wait } from "../frames/waiting.js";
import { appendValue } from "../markup/builder.js";
import type { Markup, Printable } from "../markup/index.js";
import { renderFrom } from "./render.js";
import { runScript } from "./templates.js";
import { FRAME } from "./view-core.js";

function findName(frame: Frame, name: string): unknown {
  const { view } = frame;
  if (!(name in view)) return Reflect.get(globalThis, name);
  const helper: unknown = Reflect.get(view, name);
  // Only a plain function loses anything by being passed on; `tag` carries its elements as properties.
  return typeof helper === "function" && frame.scope.render.helpers.isMethod(name) ? helper.bind(view) : helper;
}

function yieldFrom(frame: Frame, args: unknown[], isPrinted: boolean): Printable {
  const [name] = args;
  const { render, body } = frame.scope;
  if (args.length !== 1 || typeof name !== "string") {
    return body ? body(frame.current, args, isPrinted ? frame : undefined) : "";
  }
  return isPrinted ? render.slots.print(frame, name) : (render.slots.read(frame.current, name) ?? "");
}

/** What compiled templates call, besides their frame's own `print`. */
export const templateRuntime = {
  block: runBlock,
  asyncBlock: runAsyncBlock,
  wait,
  each: guardIterable,
  runScript: (view: View, script: CompiledTemplate, locals: Locals): Markup =>
    runScript(view[FRAME].current, script, locals),

  /** A bare name that is not a local with a value. */
  read(frame: Frame, locals: object, name: string): unknown {
    if (name in locals) return undefined;
    if (name in frame.view || name in globalThis) return findName(frame, name);
    const hint =
      name in frame.scope.render.assigns
        ? ` Did you mean "this.${name}"?`
        : didYouMean(name, [...Object.keys(locals), ...frame.scope.render.helpers.names]) ||
          ` Pass it as a local, or read an optional one as localAssigns.${name}.`;
    throw new ReferenceError(`"${name}" is not a local, a helper or a global.${hint}`);
  },

  /** A bare name under `typeof`, which may be missing. */
  peek(frame: Frame, locals: object, name: string): unknown {
    return name in locals ? undefined : findName(frame, name);
  },

  yield: (frame: Frame, ...args: unknown[]): Printable => yieldFrom(frame, args, false),
  printYield: (frame: Frame, ...args: unknown[]): Printable => yieldFrom(frame, args, true),

  /** `render` where its result is certain to be printed next, so that a flush inside it can go out. */
  printRender(frame: Frame, local: unknown, first: unknown, second: unknown, third: unknown): Printable {
    return typeof local === "function" ? local(first, second, third) : renderFrom(frame, frame, first, second, third);
  },

  /** The block of a `printRender`, when the function itself holds markup. */
  printable(frame: Frame, block: object): object {
    if (frame.scope.render.stream) printableBlocks.add(block);
    return block;
  },

  /** A `cache(…)` statement, which may stand in a function that has no frame of its own. */
  printInPlace(frame: Frame, value: Printable): void {
    const { current } = frame;
    appendValue(current, value, current.scope.escapes);
  },

  /** `undefined` when the slot can be read now, else a promise of its name. Without a name, waits for every slot. */
  holdSlot(frame: Frame, use: SlotUse, name: unknown): Promise<unknown> | undefined {
    if (name !== undefined && typeof name !== "string") return undefined;
    return frame.scope.render.slots.hold(frame, name, use)?.then(() => name);
  },

  /** After a `flush()` in a view that its layout has not reached yet, lets the layout catch up. */
  catchUp: (frame: Frame): Promise<void> | undefined => frame.scope.render.stream?.catchUp(frame),

  /** Marks a statement in code that waits: it may be the first to run after a rejection or a loop. */
  enter(frame: Frame, at: number): void {
    frame.at = at;
    active.frame = frame;
  },

  resume(frame: Frame, value: unknown): unknown {
    frame.scope.render.assertRunning();
    active.frame = frame;
    return value;
  },

  leave(): void {
    active.frame = undefined;
  },
};
