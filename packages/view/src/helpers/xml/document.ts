import { ArgumentError, isPlainObject, isThenable } from "@millrace/support";
import type { Locals } from "../../context/render-options.js";
import { contextOf, type RunningView, type View } from "../../context/view.js";
import { isMarkup, type Markup, mapMarkup, raw } from "../../markup/index.js";
import { attributeText, checkedName, escapedText, legalText } from "./syntax.js";
import type { XmlAttributes, XmlBuilder, XmlCommands, XmlText } from "./types.js";

type ElementBlock = (xml: XmlBuilder) => unknown;

const DECLARATION = { version: "1.0", encoding: "UTF-8" };

function written(text: unknown, write: (text: unknown) => string): Markup | string {
  return isMarkup(text) ? mapMarkup(text, (html) => raw(write(html))) : write(text);
}

/** What one builder template has written. */
export class XmlDocument {
  readonly builder: XmlBuilder;
  readonly #pieces: unknown[] = [];
  readonly #open: { readonly name: string }[] = [];

  constructor(view: View) {
    contextOf(view).state.set(XmlDocument, this);
    const commands: XmlCommands = {
      tag: ((name: string, ...args: unknown[]) => this.#element(name, args)) as XmlCommands["tag"],
      instruct: (target = "xml", attributes = {}) => this.#instruct(target, attributes),
      text: (text) => void this.#pieces.push(written(text, escapedText)),
      cdata: (text) =>
        this.#line(written(text, (each) => `<![CDATA[${legalText(each).replaceAll("]]>", "]]]]><![CDATA[>")}]]>`)),
      comment: (text) => this.#line(written(text, (each) => `<!-- ${legalText(each).replace(/-(?=-)/g, "- ")} -->`)),
      partial: (partial, locals) => void this.#pieces.push(view.render(partial, locals as Locals | undefined)),
    };
    this.builder = new Proxy(commands as XmlBuilder, {
      get: (target, name) => {
        if (typeof name === "symbol" || name === "then") return undefined;
        return Object.hasOwn(target, name) ? target[name] : (...args: unknown[]) => this.#element(name, args);
      },
    });
  }

  /** The builder of the page's latest builder template. */
  static latestIn(view: RunningView): XmlBuilder | undefined {
    return (contextOf(view).state.get(XmlDocument) as XmlDocument | undefined)?.builder;
  }

  finish(): Markup {
    this.#assertInnermost(undefined);
    return raw(this.#pieces);
  }

  #line(...pieces: unknown[]): void {
    this.#pieces.push("  ".repeat(this.#open.length), ...pieces, "\n");
  }

  #instruct(target: string, attributes: XmlAttributes): void {
    const isDeclaration = target.toLowerCase() === "xml";
    if (isDeclaration && this.#pieces.length > 0) {
      throw new ArgumentError("xml.instruct() must come before anything else in the document. Move it to the top.");
    }
    this.#line(
      `<?${checkedName(target)}${attributeText(isDeclaration ? { ...DECLARATION, ...attributes } : attributes)}?>`,
    );
  }

  #element(name: string, args: unknown[]): unknown {
    const block = typeof args.at(-1) === "function" ? (args.pop() as ElementBlock) : undefined;
    const [text, attributes] = (isPlainObject(args[0]) ? [args[1], args[0]] : args) as [XmlText, XmlAttributes?];
    const start = `<${checkedName(name)}${attributeText(attributes)}`;
    const hasText = text !== null && text !== undefined;
    if (block && hasText)
      throw new ArgumentError(`<${name}> was given both text and a block. Use xml.text in the block.`);
    if (block) return this.#nest(name, start, block);
    if (hasText) this.#line(`${start}>`, written(text, escapedText), `</${name}>`);
    else this.#line(`${start}/>`);
    return undefined;
  }

  #nest(name: string, start: string, block: ElementBlock): unknown {
    const element = { name };
    const close = (): void => {
      this.#assertInnermost(element);
      this.#open.pop();
      this.#line(`</${name}>`);
    };
    this.#line(`${start}>`);
    this.#open.push(element);
    let result: unknown;
    try {
      result = block(this.builder);
    } finally {
      if (!isThenable(result)) close();
    }
    return isThenable(result) ? Promise.resolve(result).finally(close) : result;
  }

  #assertInnermost(element: object | undefined): void {
    const innermost = this.#open.at(-1);
    if (innermost === element) return;
    throw new ArgumentError(`The block of <${innermost?.name}> is async and still running. Await that element.`);
  }
}
