// The element that turboStreamFrom writes. The code that follows its stream is loaded only by a page that has one.
import { all, isPrefetch, onTurbo } from "./turbo.js";
import { ARRIVALS_CHANGED, arrivals } from "./visits/arrival.js";

const NAME = "millrace-stream-source";

const servingTimes = new WeakMap<Response, number>();
const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
let lastServedAt = Date.now() - performance.now() + (navigation?.responseStart ?? 0);
let live: Promise<typeof import("./live.js")> | undefined;

/** A page that is still arriving may lack a broadcast's target, so it catches up when it is whole. */
function update(): void {
  const isWhole = (source: Element): boolean => ![...arrivals].some(({ target }) => target?.contains(source));
  void live?.then(({ followOnly }) => followOnly(all<StreamSource>(document, NAME).filter(isWhole)));
}

class StreamSource extends HTMLElement {
  static readonly observedAttributes = ["token"];
  readonly servedAt: number = lastServedAt;

  connectedCallback(): void {
    live ??= import("./live.js");
    update();
  }

  disconnectedCallback(): void {
    update();
  }

  /** Morphing can give an element another stream. */
  attributeChangedCallback(): void {
    update();
  }
}

onTurbo("before-fetch-response", (event) => {
  const { response } = event.detail.fetchResponse;
  servingTimes.set(response, servingTimes.get(response) ?? Date.now());
  if (!isPrefetch(event)) lastServedAt = servingTimes.get(response)!;
});
addEventListener(ARRIVALS_CHANGED, update);
customElements.define(NAME, StreamSource);
