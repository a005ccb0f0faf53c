import { isRecord } from "@millrace/model";
import { ArgumentError, describeValue, isThenable } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import type { RenderOptions } from "../../context/render-options.js";
import type { View } from "../../context/view.js";
import { type Block, Markup, type Printable } from "../../markup/index.js";
import { openOptions, refuseRubyNames, takeBlock, takeOptions } from "../arguments.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element } from "../tags/element.js";
import { domId } from "../tags/record-identifier.js";

/** An element's id, or a record, which stands for its `domId`. For the `All` actions, a CSS selector. */
export type StreamTarget = string | object;

export interface MorphOption {
  /** Makes Turbo change the element in place, rather than swap it. */
  method?: "morph";
}

/** What an action puts on the page: a partial or other render, a block, or text, markup or a record. */
export type StreamContent =
  | []
  | [rendering: (RenderOptions & MorphOption) | MorphOption, block?: Block]
  | [block: Block]
  | [content: string | number | object | null | undefined, options?: MorphOption];

const isRenderable = (value: unknown): value is object =>
  !(value instanceof Markup) && !isThenable(value) && isRecord(value);

function targetText(target: StreamTarget, recordPrefix: string): unknown {
  if (typeof target === "string" || target instanceof Markup) return target;
  if (isRenderable(target)) return recordPrefix + domId(target);
  throw new ArgumentError(`A Turbo Stream's target must be a string or a record, not ${describeValue(target)}.`);
}

/** Writes `<turbo-stream>` elements. Each action gives its markup. */
export class TurboStreams {
  readonly #view: View;
  readonly #onAction: ((action: Markup) => void) | undefined;

  /** @internal */
  constructor(view: View, onAction?: (action: Markup) => void) {
    this.#view = view;
    this.#onAction = onAction;
  }

  /**
   * Adds content at the end of the target.
   * @example
   * turboStream.append("posts", { partial: "posts/post", locals: { post } })
   */
  append(target: StreamTarget, ...content: StreamContent): Markup {
    return this.action("append", target, ...content);
  }

  /** Adds content at the start of the target. */
  prepend(target: StreamTarget, ...content: StreamContent): Markup {
    return this.action("prepend", target, ...content);
  }

  /** Replaces the target. `{ method: "morph" }` changes only what differs. */
  replace(target: StreamTarget, ...content: StreamContent): Markup {
    return this.action("replace", target, ...content);
  }

  /** Replaces what is inside the target. `{ method: "morph" }` changes only what differs. */
  update(target: StreamTarget, ...content: StreamContent): Markup {
    return this.action("update", target, ...content);
  }

  /** Puts content before the target. */
  before(target: StreamTarget, ...content: StreamContent): Markup {
    return this.action("before", target, ...content);
  }

  /** Puts content after the target. */
  after(target: StreamTarget, ...content: StreamContent): Markup {
    return this.action("after", target, ...content);
  }

  /** Removes the target. */
  remove(target: StreamTarget): Markup {
    return this.#write({ action: "remove", target: targetText(target, "") });
  }

  /** Adds content at the end of each element that a selector matches. */
  appendAll(targets: StreamTarget, ...content: StreamContent): Markup {
    return this.actionAll("append", targets, ...content);
  }

  /** Adds content at the start of each element that a selector matches. */
  prependAll(targets: StreamTarget, ...content: StreamContent): Markup {
    return this.actionAll("prepend", targets, ...content);
  }

  /** Replaces each element that a selector matches. `{ method: "morph" }` changes only what differs. */
  replaceAll(targets: StreamTarget, ...content: StreamContent): Markup {
    return this.actionAll("replace", targets, ...content);
  }

  /**
   * Replaces what is inside each element that a selector matches. `{ method: "morph" }` changes only what differs.
   */
  updateAll(targets: StreamTarget, ...content: StreamContent): Markup {
    return this.actionAll("update", targets, ...content);
  }

  /** Puts content before each element that a selector matches. */
  beforeAll(targets: StreamTarget, ...content: StreamContent): Markup {
    return this.actionAll("before", targets, ...content);
  }

  /** Puts content after each element that a selector matches. */
  afterAll(targets: StreamTarget, ...content: StreamContent): Markup {
    return this.actionAll("after", targets, ...content);
  }

  /** Removes each element that a selector matches. */
  removeAll(targets: StreamTarget): Markup {
    return this.#write({ action: "remove", targets: targetText(targets, "#") });
  }

  /** Reloads the page, except in the browser whose request has `requestId`. */
  refresh(options?: HtmlAttributes & { requestId?: string | null }): Markup {
    const { requestId, ...attributes } = openOptions(options, "refresh");
    refuseRubyNames(attributes, ["request_id"]);
    return this.#write({ ...attributes, action: "refresh", "request-id": requestId });
  }

  /** Any action by name, the app's own included. */
  action(name: string, target: StreamTarget, ...content: StreamContent): Markup {
    return this.#withContent({ action: name, target: targetText(target, "") }, target, content);
  }

  /** Any action by name, on each element that a selector matches. */
  actionAll(name: string, targets: StreamTarget, ...content: StreamContent): Markup {
    return this.#withContent({ action: name, targets: targetText(targets, "#") }, targets, content);
  }

  #withContent(attributes: HtmlAttributes, target: StreamTarget, args: unknown[]): Markup {
    const block = takeBlock(args);
    const { method, ...rendering } = takeOptions<MorphOption>(args, "A Turbo Stream action");
    const content = this.#content(
      args.length > 0 || block ? args[0] : isRenderable(target) ? target : null,
      rendering,
      block,
    );
    return this.#write({ ...attributes, method }, element("template", null, content));
  }

  #content(given: unknown, rendering: object, block: Block | undefined): Printable {
    const formats = ["html"];
    if (Object.keys(rendering).length > 0) return this.#view.render({ formats, ...rendering } as RenderOptions, block);
    if (block) return captureBlock(block);
    const isRecords = Array.isArray(given) && given.length > 0 && given.every(isRenderable);
    return isRecords || isRenderable(given) ? this.#view.render({ partial: given, formats } as RenderOptions) : given;
  }

  #write(attributes: HtmlAttributes, template?: Markup): Markup {
    const action = element("turbo-stream", attributes, template);
    this.#onAction?.(action);
    return action;
  }
}

export const turboStreamHelper = {
  /** Writes `<turbo-stream>` elements: `turboStream.append("posts", post)`. */
  get turboStream(): TurboStreams {
    return new TurboStreams(this as unknown as View);
  },
};
