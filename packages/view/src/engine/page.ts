import { type MaybePromise, toError } from "@millrace/support";
import type { Locals } from "../context/render-options.js";
import { RenderStopped } from "../errors.js";
import { active, within } from "../frames/active.js";
import { fillContainer, openContainer } from "../frames/containers.js";
import { Frame } from "../frames/frame.js";
import { VIEW_ORDER } from "../frames/positions.js";
import type { OnRecorded, Recorder } from "../frames/recorder.js";
import type { Render } from "../frames/render.js";
import { Scope } from "../frames/scope.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Template } from "../lookup/template.js";
import { appendValue } from "../markup/builder.js";
import type { Printable } from "../markup/index.js";
import { textOf } from "../markup/parts.js";
import type { Content } from "../rendering/contents.js";
import { resultFor, runTemplate } from "../rendering/templates.js";
import { isPrintedDirectly, Stream } from "../streaming/stream.js";
import type { StreamOptions, StreamResult, StreamSink } from "../streaming/types.js";

/** A view and its layout, found and ready to render once, buffered or streamed. */
export class Page {
  readonly format: string;
  readonly template: Template | undefined;
  readonly layout: Template | undefined;
  readonly #render: Render;
  readonly #content: Content;
  readonly #locals: Locals;
  readonly #root: Frame;
  #stream: Stream | undefined;
  #view: Frame | undefined;
  #viewRecorder: Recorder | undefined;
  #isViewInDocument = false;

  constructor(render: Render, lookup: Lookup, content: Content, layout: Template | undefined, locals: Locals) {
    this.format = content.format;
    this.template = content.template;
    this.layout = layout;
    this.#render = render;
    this.#content = content;
    this.#locals = locals;
    const scope = new Scope(render, lookup.preferring(content.format));
    scope.escapes = content.format !== "text";
    this.#root = new Frame(scope, undefined, undefined);
  }

  /** False only when no template of the page can print a forgery token, so that a stream need not prepare one. */
  get mayUseForgeryToken(): boolean {
    if (this.template === undefined && this.#content.runsCode) return true;
    return this.#mayPrintToken(this.template) || this.#mayPrintToken(this.layout);
  }

  /** Whether a template that the page names defers a partial. */
  get mayDefer(): boolean {
    return [this.template, this.layout].some(
      (template) => template && this.#root.scope.lookup.reachOf(template).defers,
    );
  }

  /** Whether the code that is running now is certainly outside a view that is being recorded. */
  get isLayoutRunning(): boolean {
    const scope = active.frame?.scope;
    return scope?.render === this.#render && !scope.recorder?.isWithin(this.#viewRecorder);
  }

  /** Call before rendering. A `view` recording leaves the layout out, and holds the view's slot writes. */
  record(what: "page" | "view", onRecorded: OnRecorded): void {
    const { scope } = this.#root;
    const recorder = this.#render.recordings.open(scope.recorder, onRecorded);
    if (what === "view") this.#viewRecorder = recorder;
    else {
      scope.recorder = recorder;
      this.#render.recordings.finishWith(recorder, this.#root);
    }
  }

  /** Runs the view and then the layout. Makes no promise unless a template waits. */
  buffer(): MaybePromise<string> {
    this.#start(() => {
      const view = this.#runView(this.layout ? undefined : this.#root);
      if (view.isSettled || this.layout === undefined) return this.#runLayout();
      return new Promise<void>((settled) => view.whenSettled(settled)).then(() => {
        this.#render.assertRunning();
        within(this.#root, () => this.#runLayout());
      });
    });
    return this.#whenOver(() => {
      if (this.#render.isStopped) throw this.#render.failure ?? new RenderStopped();
      return textOf(this.#root, true);
    });
  }

  /** Runs the layout first, and sends as it goes. Throws, having sent nothing, if the page fails before its first byte. */
  stream(sink: StreamSink, options: StreamOptions = {}): MaybePromise<StreamResult> {
    const stream = new Stream(this.#root, sink, options, this.format === "html");
    this.#render.stream = this.#stream = stream;
    if (this.layout) stream.view = { start: () => void this.#runView(undefined), isInDocument: false };
    this.#start(() => this.#runLayout());
    if (!this.#root.isSettled) stream.pump();
    return this.#whenOver(() => stream.finish());
  }

  /** Stops rendering because the client has left, or, with an error, because the page may not go on. */
  abort(error?: Error): void {
    if (error && this.#render.stream) this.#render.stream.halt(error);
    else this.#render.stop(error);
  }

  #mayPrintToken(template: Template | undefined): boolean {
    return (
      template !== undefined && this.#render.helpers.mayPrintForgeryToken(this.#root.scope.lookup.reachOf(template))
    );
  }

  #start(fill: () => Promise<void> | void): void {
    try {
      this.#render.assertRunning();
      fillContainer(this.#root, fill);
    } catch (thrown) {
      this.abort(toError(thrown));
    }
  }

  #whenOver<T>(finish: () => T): MaybePromise<T> {
    const render = this.#render;
    if (render.isStopped || this.#root.isSettled) {
      render.finishRecordings();
      return finish();
    }
    return new Promise<void>((over) => {
      render.whenStopped(over);
      this.#root.whenSettled(over);
    }).then(() => {
      render.finishRecordings();
      return finish();
    });
  }

  #runView(printer: Frame | undefined): Frame {
    if (this.#view) return this.#view;
    const scope = this.#root.scope.forContainer();
    scope.recorder = this.#viewRecorder ?? scope.recorder;
    const view = openContainer(this.#root, printer, scope);
    view.order = VIEW_ORDER;
    this.#view = view;
    if (this.#viewRecorder) this.#render.recordings.finishWith(this.#viewRecorder, view);
    return fillContainer(view, () =>
      appendValue(view, this.#content.produce(view, view, "view", undefined), scope.escapes),
    );
  }

  #yield(caller: Frame, printer: Frame | undefined): Printable {
    const isFirstPrint = printer !== undefined && !this.#isViewInDocument && isPrintedDirectly(printer);
    if (isFirstPrint) {
      this.#isViewInDocument = true;
      const streamed = this.#stream?.view;
      if (streamed) streamed.isInDocument = true;
    }
    if (isFirstPrint) this.#stream?.autoflush(printer);
    const isStarted = this.#view !== undefined;
    const view = this.#runView(isFirstPrint ? printer : undefined);
    if (isFirstPrint) view.printer = printer;
    return isStarted && view.progress?.isPlaced ? view.toMarkup() : resultFor(caller, view);
  }

  #runLayout(): void {
    const root = this.#root;
    const { scope } = root;
    if (this.layout === undefined) {
      appendValue(root, this.#yield(root, root), scope.escapes);
      return;
    }
    const around = scope.forLayout(this.layout, scope.lookup, "layout", (caller, _args, printer) =>
      this.#yield(caller, printer),
    );
    const layout = runTemplate(around, root, this.#locals, root);
    appendValue(root, resultFor(root, layout), scope.escapes);
    // A buffered page runs its view even if the layout never yields.
    if (layout.isSettled) this.#runView(undefined);
  }
}
