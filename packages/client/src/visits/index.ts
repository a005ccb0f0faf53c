// Decides which of Turbo's responses stream, and keeps each in step with Turbo's events.

import { isPrefetch, lastVisit, onTurbo, type TurboEvent } from "../turbo.js";
import { ARRIVALS_CHANGED, Arrival, arrivals, MARK, readyForTurbo } from "./arrival.js";

const NO_SNAPSHOT = Object.assign(document.createElement("meta"), { name: "turbo-cache-control", content: "no-cache" });
const KEEPS_PLACE = "meta[name=turbo-refresh-method][content=morph],meta[name=turbo-refresh-scroll][content=preserve]";

/** The frame for which each form or frame last made a request. */
const frameIds = new WeakMap<Element, string | undefined>();

const shown = (): Arrival[] => [...arrivals].filter(({ target }) => target);

const wholeText = async (response: Response): Promise<string> => readyForTurbo(await response.clone().text(), response);

/** Morphing, and keeping or restoring the scroll position, need all of the page at once. */
function needsWhole({ url }: Response, isForm: boolean, frame: Element | undefined): boolean {
  if (frame) return frame.matches("[refresh=morph],[autoscroll]");
  const isSamePage = new URL(url).pathname === location.pathname;
  if (isForm) return isSamePage && !!document.querySelector(KEEPS_PLACE);
  return lastVisit?.action === "restore" || (isSamePage && lastVisit?.action === "replace");
}

/** Half a page must never come back as a snapshot. */
function guardSnapshots(): void {
  if (shown().length > 0) document.head.append(NO_SNAPSHOT);
  else NO_SNAPSHOT.remove();
}

function fill(shell: Element): void {
  [...arrivals].find(({ id, target }) => !target && id === shell.getAttribute(MARK))?.fill(shell);
}

function afterRender({ type, target: rendered }: TurboEvent<string>): void {
  for (const arrival of shown()) {
    const { frame, target } = arrival;
    if (!target!.isConnected || (type === "turbo:morph" && rendered.contains(target!))) arrival.abandon();
    else if (rendered === (frame ?? document.documentElement)) arrival.show();
  }
  guardSnapshots();
}

function holdLoad(event: TurboEvent<string>): void {
  const arrival = shown().find(({ frame }) => event.target === (frame ?? document.documentElement));
  if (!arrival) return;
  event.stopImmediatePropagation();
  arrival.heldEvent = event;
}

onTurbo(
  "before-fetch-request",
  ({
    target,
    detail: {
      fetchOptions: { headers },
      url,
    },
  }) => {
    frameIds.set(target, headers["Turbo-Frame"]);
    // Without this, the server keeps deferred partials in place for Turbo's sake.
    if (url.origin === location.origin) headers["X-Millrace-Stream"] = "1";
  },
);

onTurbo("before-fetch-response", (event) => {
  const { fetchResponse } = event.detail;
  const { response, isHTML } = fetchResponse;
  if (!isHTML || !response.body || response.headers.get("content-type")!.includes("turbo-stream")) return;
  let arrival: Arrival | undefined;
  if (!isPrefetch(event)) {
    const frame = document.getElementById(frameIds.get(event.target) ?? "") ?? undefined;
    for (const earlier of arrivals) if (earlier.frame === frame && (frame || !earlier.target)) earlier.abandon();
    const isStreamed = response.ok && !response.headers.has("content-length");
    arrival = new Arrival(
      response,
      frame,
      isStreamed && !needsWhole(response, event.target.localName === "form", frame),
    );
  }
  const get = (): Promise<string> => arrival?.html ?? wholeText(response);
  Object.defineProperty(fetchResponse, "responseHTML", { get });
});

// An app may answer this by visiting the response, whose text Turbo would read afresh.
onTurbo("frame-missing", ({ detail }) => {
  const { response, visit } = detail;
  const { url, redirected, status: statusCode } = response;
  detail.visit = async (to, options) =>
    to === response
      ? visit(url, { response: { redirected, statusCode, responseHTML: await wholeText(response) } })
      : visit(to, options);
});

onTurbo("visit", () => {
  for (const arrival of arrivals) if (!arrival.frame && !arrival.isHandedOver) arrival.abandon();
  guardSnapshots();
});

onTurbo("before-render", ({ detail }) => fill(detail.newBody));
onTurbo("before-frame-render", ({ detail }) => fill(detail.newFrame));
for (const name of ["render", "frame-render", "morph"]) onTurbo(name, afterRender);
for (const name of ["load", "frame-load"]) onTurbo(name, holdLoad);
addEventListener(ARRIVALS_CHANGED, guardSnapshots);
