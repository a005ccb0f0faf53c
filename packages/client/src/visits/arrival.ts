import { lastVisit, readText, type TurboEvent, turbo } from "../turbo.js";
import { GrowingDocument } from "./growing-document.js";
import { LateElements } from "./late-elements.js";
import { withPanelsInPlace } from "./panels.js";
import { withPageNonce } from "./scripts.js";
import { wholeLength } from "./whole-tags.js";

/** A response that ends this soon is left to Turbo. A preview on the screen is worth a longer wait. */
const GRACE_MS = 25;
const PREVIEW_GRACE_MS = 250;

const FRAME_ERROR = '<strong class="turbo-frame-error">Content missing</strong>';

export const MARK = "data-millrace-arrival";

/** The responses that are on their way to the page. */
export const arrivals: Set<Arrival> = new Set();

/** Fired on the window when one of them appears or ends. */
export const ARRIVALS_CHANGED = "millrace:arrivals";

const announce = (): boolean => dispatchEvent(new Event(ARRIVALS_CHANGED));

/** The text of a response that Turbo renders by itself. */
export const readyForTurbo = (html: string, response: Response): string =>
  withPanelsInPlace(withPageNonce(html, response));

/** Turbo renders this a moment later, over whatever the frame then shows. */
const brokenFrame = ({ id }: Element): string =>
  Object.assign(document.createElement("turbo-frame"), { id, innerHTML: FRAME_ERROR }).outerHTML;

/** One response. If it streams, Turbo is given its head and an empty body, which this then fills. */
export class Arrival {
  readonly id: string = `${Math.random()}`;
  readonly frame: Element | undefined;
  /** What Turbo takes for the response's text. */
  readonly html: Promise<string>;
  /** Whether Turbo has been given the empty body. */
  isHandedOver = false;
  /** The body or frame that is being filled. */
  target: Element | undefined;
  /** The load event that Turbo fired too early. */
  heldEvent: TurboEvent<string> | undefined;
  readonly #response: Response;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #give!: (html: string) => void;
  #text = "";
  #parsedLength = 0;
  #document: GrowingDocument | undefined;
  #late: LateElements | undefined;
  #isShown = false;
  #ending: "whole" | "broken" | undefined;

  constructor(response: Response, frame: Element | undefined, mayStream: boolean) {
    this.frame = frame;
    this.#response = response;
    this.#reader = response.clone().body!.getReader();
    this.html = new Promise((give) => {
      this.#give = give;
    });
    arrivals.add(this);
    const isPreview = !frame && document.documentElement.hasAttribute("data-turbo-preview");
    if (mayStream)
      setTimeout(
        () => {
          this.#document = new GrowingDocument(frame?.id);
          this.#advance();
        },
        isPreview ? PREVIEW_GRACE_MS : GRACE_MS,
      );
    void this.#read();
  }

  /** Turbo is about to render `shell`. */
  fill(shell: Element): void {
    shell.removeAttribute(MARK);
    this.#late = new LateElements(this.frame ?? document.body);
    this.target = this.frame ?? shell;
    this.#document!.extend(shell, this.#take());
    announce();
  }

  /** Turbo has rendered it. */
  show(): void {
    if (this.#isShown) return;
    this.#isShown = true;
    this.#late!.start(this.target!);
    // Turbo scrolls, and follows a redirect, within this turn.
    setTimeout(() => {
      this.#document!.startScripts();
      this.#advance();
    });
  }

  /** Ends the request too, once both copies of its body are cancelled. */
  abandon(): void {
    if (!this.#ending) for (const body of [this.#reader, this.#response.body!]) body.cancel().catch(() => {});
    this.#late?.end();
    arrivals.delete(this);
    announce();
  }

  async #read(): Promise<void> {
    try {
      await readText(this.#reader, (text) => {
        this.#text += text;
        this.#advance();
      });
      this.#ending = "whole";
    } catch (error) {
      if ((error as Error).name === "AbortError") return this.abandon();
      // A page that recovered from an error is cut off after its end, only so that no cache keeps it.
      this.#ending = /<\/html>\s*$/i.test(this.#text) && !this.frame ? "whole" : "broken";
    }
    this.#advance();
  }

  #take(): string {
    const rest = this.#text.slice(this.#parsedLength);
    const html = this.#ending === "whole" ? rest : rest.slice(0, wholeLength(rest));
    this.#parsedLength += html.length;
    return withPageNonce(html, this.#response);
  }

  #advance(): void {
    if (!arrivals.has(this)) return;
    if (this.#isShown) {
      this.#document!.extend(this.target!, this.#take(), !!this.#ending);
      this.#late!.update(this.target!);
      if (this.#ending) void this.#document!.scriptsDone.then(() => this.#finish());
    } else if (this.isHandedOver) return;
    else if (this.#ending) {
      if (this.#ending === "whole") this.#give(readyForTurbo(this.#text, this.#response));
      else if (this.frame) this.#give(brokenFrame(this.frame));
      this.#finish();
    } else if (this.#document) this.#handOver(this.#document);
  }

  #handOver(growing: GrowingDocument): void {
    growing.write(this.#take());
    const { root, parsed } = growing;
    if (!root?.firstChild) return;
    const [page, shell] = [parsed.documentElement, root].map((each) => each.cloneNode() as Element);
    shell!.setAttribute(MARK, this.id);
    page!.append(parsed.head.cloneNode(true), shell!);
    this.isHandedOver = true;
    this.#give(`<!doctype html>${page!.outerHTML}`);
  }

  #finish(): void {
    if (!arrivals.has(this)) return;
    const { frame, heldEvent } = this;
    if (this.#ending === "whole") {
      this.abandon();
      heldEvent?.target.dispatchEvent(new CustomEvent(heldEvent.type, heldEvent));
    } else if (frame) {
      this.abandon();
      frame.innerHTML = FRAME_ERROR;
    } else void this.#showErrorPage();
  }

  /** It stays an arrival until it has been replaced, so that its half is not kept. */
  async #showErrorPage(): Promise<void> {
    const visitBefore = lastVisit;
    const page = await fetch("/500.html")
      .then((answer) => (answer.ok ? answer.text() : ""))
      .catch(() => "");
    const responseHTML = page || "<h1>This page did not finish loading</h1><p>Reload it to try again.";
    const action = this.#isShown ? "replace" : "advance";
    if (lastVisit === visitBefore && arrivals.has(this))
      turbo().visit(this.#response.url, { action, response: { statusCode: 500, responseHTML } });
  }
}
