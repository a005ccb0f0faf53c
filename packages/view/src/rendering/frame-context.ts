import type { ViewHost } from "../context/host.js";
import type { HelperContext } from "../context/view.js";
import { runLater } from "../frames/containers.js";
import type { Frame } from "../frames/frame.js";
import { fillPlaceholder } from "../frames/recording.js";
import { appendValue } from "../markup/builder.js";
import { Markup, type PlaceholderShape, type Printable } from "../markup/index.js";

/** What helpers see of the frame that called them. */
export class FrameContext implements HelperContext {
  readonly #frame: Frame;

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  get host(): ViewHost {
    return this.#frame.scope.render.host;
  }

  get settings(): object {
    return this.#frame.scope.render.templates.settings;
  }

  get locale(): string {
    return this.#frame.scope.lookup.locale;
  }

  get templateName(): string | undefined {
    const { template } = this.#frame.scope;
    return template?.isInline ? undefined : template?.name;
  }

  get state(): Map<unknown, unknown> {
    return this.#frame.scope.render.state;
  }

  placeholder(shape: PlaceholderShape): Markup {
    return new Markup("", [fillPlaceholder(this.#frame.scope.render, shape)]);
  }

  later<T>(promise: PromiseLike<T>, produce: (value: T) => Printable): Markup {
    return runLater(this.#frame.current, promise, (frame, value) =>
      appendValue(frame, produce(value), frame.scope.escapes),
    ).toMarkup();
  }

  print(content: Printable): void {
    const frame = this.#frame.current;
    appendValue(frame, content, frame.scope.escapes);
  }
}
