import { all } from "../turbo.js";

const PERMANENT = "[id][data-turbo-permanent]";

/** Does for elements that arrive late what Turbo did for those that were there when it rendered. */
export class LateElements {
  readonly #permanents: Element[];
  /** Keeps permanent elements in the document, where a player goes on playing. */
  readonly #shelf = Object.assign(document.createElement("div"), { hidden: true });
  readonly #isPage: boolean;
  #scrolledTo: number | undefined;
  #hasFocused = false;

  /** `old` is the body or frame that is about to lose its content. */
  constructor(old: Element) {
    this.#permanents = all(old, PERMANENT);
    this.#isPage = old === document.body;
  }

  /** Turbo has rendered the first part. */
  start(target: Element): void {
    this.#shelf.append(...this.#permanents.filter((each) => !each.isConnected));
    document.documentElement.append(this.#shelf);
    this.#hasFocused = !!target.querySelector("[autofocus]");
  }

  update(target: Element): void {
    for (const kept of all(this.#shelf, PERMANENT))
      all(target, PERMANENT)
        .find(({ id }) => id === kept.id)
        ?.replaceWith(kept);
    const field = this.#hasFocused ? null : target.querySelector<HTMLElement>("[autofocus]");
    const anchor = this.#isPage && location.hash;
    if (field && document.activeElement === document.body) field.focus({ preventScroll: !!anchor });
    this.#hasFocused ||= !!field;
    // The page may have been too short to put its anchor at the top. A visitor who has scrolled is left alone.
    this.#scrolledTo ??= scrollY;
    if (!anchor || scrollY !== this.#scrolledTo) return;
    all(target, "[id],a[name]")
      .find((each) => `#${encodeURI(each.id || each.getAttribute("name")!)}` === anchor)
      ?.scrollIntoView({ behavior: "instant" });
    this.#scrolledTo = scrollY;
  }

  end(): void {
    this.#shelf.remove();
  }
}
