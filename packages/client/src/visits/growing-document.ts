import { all } from "../turbo.js";
import { placePanel, splitPanels } from "./panels.js";
import { runScript } from "./scripts.js";

const CONTROLLER = "data-controller";
const WAITING_CONTROLLER = "data-waiting-controller";

function renameAttribute(element: Element, from: string, to: string): void {
  const value = element.getAttribute(from);
  if (value === null) return;
  element.removeAttribute(from);
  element.setAttribute(to, value);
}

/**
 * Parses HTML as it arrives, into a document of its own. Once an element has been moved to the page, the parser goes
 * on appending to it there, so the page grows as it does on a first load.
 */
export class GrowingDocument {
  readonly parsed: Document = document.implementation.createHTMLDocument();
  /** Settles when every script so far has run. */
  scriptsDone: Promise<unknown>;
  /** Lets scripts run, once their elements are on the page. */
  startScripts!: () => void;
  readonly #frameId: string | undefined;
  /** Every response numbers its panels from 1, and a frame's may be waiting inside a page's. */
  readonly #panelPrefix = `${Math.random()}`;
  #unfinished: Element[] = [];

  constructor(frameId: string | undefined) {
    this.#frameId = frameId;
    this.parsed.open();
    this.scriptsDone = new Promise<void>((start) => {
      this.startScripts = start;
    });
  }

  /** The body, or the frame, whose content is wanted. */
  get root(): Element | null | undefined {
    return this.#frameId ? all(this.parsed, "turbo-frame").find(({ id }) => id === this.#frameId) : this.parsed.body;
  }

  /** Parses more. `target` holds what has been moved out so far. */
  write(html: string, target?: Element): void {
    splitPanels(
      html.replace(/<!--\/?defer:/g, `$&${this.#panelPrefix}`),
      (text) => {
        this.parsed.write(text);
        target?.append(...(this.root?.childNodes ?? []));
      },
      (id, content) => {
        const { root } = this;
        for (const each of [this.parsed, target]) if (each) placePanel(each, this.#panelPrefix + id, content);
        // The frame so far was part of this panel's fallback.
        if (root !== this.root) target?.replaceChildren();
      },
    );
  }

  /** Parses more, and moves what is new in the root to `target`. */
  extend(target: Element, html: string, isLast?: boolean): void {
    const known = new Set(all(target, "script"));
    this.write(html, target);
    const open = isLast ? undefined : this.#openElement(target);
    for (const each of all(target, "noscript")) each.remove();
    for (const script of all<HTMLScriptElement>(target, "script:not([data-turbo-eval=false])")) {
      if (known.has(script)) continue;
      const { nonce } = script;
      // This keeps Turbo from running it too.
      script.dataset.turboEval = "false";
      this.scriptsDone = this.scriptsDone.then(() => runScript(script, nonce));
    }
    this.#holdControllers(open === this.root ? target : open, target);
  }

  /** A comment lands wherever the parser stands. */
  #openElement(target: Element): Element | null | undefined {
    this.parsed.write("<!--?-->");
    for (const start of [this.root!, target]) {
      let last: Node | null = start;
      while (last?.lastChild) last = last.lastChild;
      if (last?.nodeValue !== "?" || last.nodeType !== Node.COMMENT_NODE) continue;
      const { parentElement } = last;
      parentElement?.removeChild(last);
      return parentElement;
    }
    return undefined;
  }

  /** A Stimulus controller expects its targets, so it must not connect until its element is whole. */
  #holdControllers(open: Element | null | undefined, target: Element): void {
    const unfinished: Element[] = [];
    for (
      let each = open;
      each && target.contains(each) && !(this.#frameId && each === target);
      each = each.parentElement
    ) {
      unfinished.push(each);
      renameAttribute(each, CONTROLLER, WAITING_CONTROLLER);
    }
    for (const each of this.#unfinished)
      if (!unfinished.includes(each)) renameAttribute(each, WAITING_CONTROLLER, CONTROLLER);
    this.#unfinished = unfinished;
  }
}
