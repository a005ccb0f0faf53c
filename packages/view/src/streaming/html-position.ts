const RAW_TEXT = new Set(["script", "style", "textarea", "title", "noscript", "iframe", "xmp", "noembed", "noframes"]);
const FOREIGN = new Set(["svg", "math"]);

/** Void elements, and those whose end tag may be left out: neither ever needs closing. */
const SELF_ENDING = new Set(
  `area base br col embed hr img input link meta param source track wbr
   html head body p li dt dd rt rp option optgroup caption colgroup thead tbody tfoot tr td th`.split(/\s+/),
);

const TAG_START = /<(\/?)([a-zA-Z][^\s/>]*)|<[!?/]/y;
const TAG_DELIMITER = />|=\s*(["'])/g;
const LONGEST_CLOSER = "</noframes ".length;
const DEEPEST_NESTING = 512;
const LARGEST_BACKLOG = 256 * 1024;

/**
 * Follows an HTML document as it is written, to say where a comment or a script may go and how to
 * close what was left open. It reads the text only when asked, so most pages never pay for it.
 */
export class HtmlPosition {
  #unread = "";
  /** The offset in the document of `#unread`. */
  #offset = 0;
  readonly #elements: string[] = [];
  /** The comment or raw-text element that the text ends in. */
  #inside: { readonly end: RegExp; readonly closer: string; readonly start: number } | undefined;
  /** What would end the tag that the text ends in. */
  #tagCloser = "";
  #backlogLimit = LARGEST_BACKLOG;
  #hasBegun = false;

  add(text: string): void {
    this.#unread += text;
    if (this.#unread.length > this.#backlogLimit) this.#read();
  }

  /** Whether the text ends between tags, in ordinary HTML that the browser shows and runs. */
  get isInFlow(): boolean {
    return this.isBetweenTags && !this.#elements.includes("template");
  }

  get isBetweenTags(): boolean {
    this.#read();
    return this.#inside === undefined && this.#tagCloser === "" && !this.#elements.some((name) => FOREIGN.has(name));
  }

  /** The last offset where a comment may go; `undefined` while a doctype could still come. */
  get commentOffset(): number | undefined {
    this.#read();
    return this.#hasBegun ? (this.#inside?.start ?? this.#offset) : undefined;
  }

  /** What ends the tag, comment or raw text that the document broke off in. It counts as added. */
  closeToken(): string {
    let closers = "";
    for (this.#read(); this.#inside || this.#tagCloser; this.#read()) {
      const closer = this.#inside?.closer ?? this.#tagCloser;
      closers += closer;
      this.#unread += closer;
    }
    return closers;
  }

  /** Like `closeToken`, and then the end tag of every open element. */
  closeAll(): string {
    const token = this.closeToken();
    const endTags = this.#elements
      .toReversed()
      .map((name) => `</${name}>`)
      .join("");
    this.add(endTags);
    return token + endTags;
  }

  #read(): void {
    const text = this.#unread;
    this.#tagCloser = "";
    let at = 0;
    for (let next = this.#step(text, at); next > at; next = this.#step(text, at)) at = next;
    this.#offset += at;
    this.#unread = text.slice(at);
    // An endless tag is read again at each doubling, not at each addition.
    this.#backlogLimit = LARGEST_BACKLOG + 2 * this.#unread.length;
  }

  /** Gives the offset after the next complete piece, or `at` when there is none. */
  #step(text: string, at: number): number {
    if (this.#inside) {
      const { end } = this.#inside;
      end.lastIndex = at;
      if (!end.test(text)) return Math.max(at, text.length - LONGEST_CLOSER);
      this.#inside = undefined;
      return end.lastIndex;
    }
    const open = text.indexOf("<", at);
    if (open === at) return this.#readTag(text, at);
    const next = open === -1 ? text.length : open;
    this.#hasBegun ||= text.slice(at, next).trim() !== "";
    return next;
  }

  #readTag(text: string, at: number): number {
    if (text.startsWith("<!--", at)) {
      this.#inside = { end: /--!?>/g, closer: "-->", start: this.#offset + at };
      return at + 2;
    }
    TAG_START.lastIndex = at;
    const match = TAG_START.exec(text);
    if (match === null) {
      if (at + 1 < text.length) return at + 1;
      this.#tagCloser = " ";
      return at;
    }
    const end = this.#endOfTag(text, TAG_START.lastIndex);
    if (end === undefined) return at;
    this.#hasBegun = true;
    const name = match[2]?.toLowerCase();
    if (name !== undefined && match[1]) this.#closeElement(name);
    else if (name !== undefined) this.#openElement(name, at, text[end - 2] === "/");
    return end;
  }

  #endOfTag(text: string, from: number): number | undefined {
    TAG_DELIMITER.lastIndex = from;
    for (let match = TAG_DELIMITER.exec(text); match; match = TAG_DELIMITER.exec(text)) {
      const quote = match[1];
      if (quote === undefined) return TAG_DELIMITER.lastIndex;
      TAG_DELIMITER.lastIndex = text.indexOf(quote, TAG_DELIMITER.lastIndex) + 1;
      if (TAG_DELIMITER.lastIndex === 0) {
        this.#tagCloser = `${quote}>`;
        return undefined;
      }
    }
    this.#tagCloser = ">";
    return undefined;
  }

  #openElement(name: string, at: number, hasSlash: boolean): void {
    if (hasSlash && (FOREIGN.has(name) || this.#elements.some((open) => FOREIGN.has(open)))) return;
    if (RAW_TEXT.has(name)) {
      this.#inside = { end: new RegExp(`</${name}\\s?>`, "gi"), closer: `</${name}>`, start: this.#offset + at };
    } else if (!SELF_ENDING.has(name) && this.#elements.length < DEEPEST_NESTING) this.#elements.push(name);
  }

  #closeElement(name: string): void {
    const index = this.#elements.lastIndexOf(name);
    if (index !== -1) this.#elements.length = index;
  }
}
