import { MillraceError } from "@millrace/support";
import type { CompiledTemplate } from "../compiler/compile.js";
import type { Locals } from "../context/render-options.js";
import { active, within } from "../frames/active.js";
import { openContainer } from "../frames/containers.js";
import { Frame } from "../frames/frame.js";
import { locateError } from "../frames/locate-error.js";
import type { Scope } from "../frames/scope.js";
import { baseOf } from "../lookup/file-names.js";
import type { Markup, Printable } from "../markup/index.js";
import { isTraced, partialChannel, templateChannel, trace } from "./diagnostics.js";
import { checkLocals } from "./strict-locals.js";

const DEEPEST_NESTING = 200;

function start(frame: Frame, locals: Locals): void {
  const { render, template } = frame.scope;
  const outer = active.frame;
  active.frame = frame;
  try {
    const compiled = template!.compiled;
    if (compiled.strictLocals !== undefined) {
      frame.at = compiled.strictLocals.offset;
      checkLocals(compiled.strictLocals, locals);
    }
    compiled.run.call(render.assigns, frame, locals, render.helpers.prototype);
    // An async template closes its own frame, which it may have done already.
    if (!compiled.isAsync) frame.isOpen = false;
    else if (frame.isOpen) frame.suspend();
  } catch (thrown) {
    frame.fail(thrown);
    frame.close();
  }
  active.frame = outer;
}

function startTraced(frame: Frame, locals: Locals): void {
  const { template, role, render } = frame.scope;
  const { name, file } = template!;
  const traced = baseOf(name).startsWith("_") ? partialChannel : templateChannel;
  const message = { name, file, isLayout: role === "layout", assigns: render.assigns };
  trace(traced, message, frame, () => start(frame, locals));
}

function refuseDepth(caller: Frame): never {
  const error = locateError(
    caller,
    new MillraceError(
      `Templates are nested over ${DEEPEST_NESTING} deep. Look for a partial that renders itself without end.`,
    ),
  );
  // Recovering at every level of a runaway recursion could take for ever.
  caller.scope.render.stream?.halt(error);
  throw error;
}

/** Throws a failure that happened while the caller was on the stack, unless the stream recovers from it. */
export function reportFailure(frame: Frame, error: Error): void {
  const { render } = frame.scope;
  if (render.stream === undefined) throw error;
  render.handleFailure(frame, error);
  render.assertRunning();
}

/** Runs the template of `scope` until it ends or first waits. */
export function runTemplate(scope: Scope, parent: Frame, locals: Locals, printer: Frame | undefined): Frame {
  if (scope.depth > DEEPEST_NESTING) refuseDepth(parent);
  const frame = new Frame(scope, parent, scope.escapes || printer?.scope.escapes === false ? printer : undefined);
  if (isTraced(partialChannel) || isTraced(templateChannel)) startTraced(frame, locals);
  else start(frame, locals);
  const error = frame.progress?.error;
  if (error !== undefined) reportFailure(frame, error);
  return frame;
}

/** What `caller` gets from a template. Text is not markup, so HTML gets a string from it, and escapes that. */
export function resultFor(caller: Frame, frame: Frame): Printable {
  const markup = frame.result();
  if (frame.scope.escapes || !caller.scope.escapes) return markup;
  return markup.isFinished ? markup.toString() : guarded(markup.finished().then(String));
}

function guarded<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** Runs code that a handler compiled, as part of the template that `parent` is running. */
export function runScript(parent: Frame, script: CompiledTemplate, locals: Locals): Markup {
  const { render } = parent.scope;
  const frame = openContainer(parent);
  try {
    within(frame, () => script.run.call(render.assigns, frame, locals, render.helpers.prototype));
  } catch (thrown) {
    frame.fail(thrown);
  }
  if (frame.progress?.error) throw frame.progress.error;
  if (script.isAsync && frame.isOpen) frame.suspend();
  else frame.close();
  return frame.toMarkup();
}
