// Applies broadcasts to the page. This is a file of its own in the browser.
import type { ServerEvent, Want } from "./live/connection.js";
import { joinTabs } from "./live/tabs.js";
import { onTurbo, turbo } from "./turbo.js";

type Source = Element & { readonly servedAt: number };

/** The last broadcast that each element's page reflects. A snapshot keeps it in an attribute. */
const places = new WeakMap<Source, number>();
let following = new Map<Source, string>();
let announce: (() => void) | undefined;

/** The last broadcast that was applied from each stream. */
const applied = new Map<string, number>();

function placeOf(source: Source): number | undefined {
  const known = places.get(source) ?? Number(source.getAttribute("place"));
  const broughtAt = Number(source.getAttribute("brought-at"));
  // An element that a broadcast brought may take over from another, which has gone on meanwhile.
  return known || (broughtAt ? Math.max(broughtAt, applied.get(source.getAttribute("name")!) ?? 0) : undefined);
}

function wanted(): Omit<Want, "id"> {
  const sources = [...following.keys()];
  return {
    tokens: [...following.values()],
    since: Math.min(...sources.map((source) => placeOf(source) ?? Infinity)),
    servedAt: Math.min(...sources.map((source) => (placeOf(source) === undefined ? source.servedAt : Infinity))),
  };
}

function receive({ now, from, at = 0, stream, html }: ServerEvent, askedAt: number): void {
  let markup: string | undefined;
  for (const source of following.keys()) {
    let place = placeOf(source) ?? now! - (askedAt - source.servedAt) * 1000;
    if (place < from!) {
      place = now!;
      markup = '<turbo-stream action="refresh"></turbo-stream>';
    }
    if (at > place && stream === source.getAttribute("name")) {
      markup = html!.replaceAll("<millrace-stream-source ", `$&brought-at="${at}" `);
      applied.set(stream, at);
    }
    places.set(source, Math.max(place, at));
    source.toggleAttribute("connected", true);
  }
  if (markup) turbo().renderStreamMessage(markup);
}

/** Follows these elements' streams, and no others. */
export function followOnly(sources: readonly Source[]): void {
  const next = new Map(sources.map((source) => [source, source.getAttribute("token")!]));
  if (next.size === following.size && sources.every((source) => following.get(source) === next.get(source))) return;
  following = next;
  for (const source of sources) source.removeAttribute("connected");
  announce ??= joinTabs(sources[0]!.getAttribute("src")!, wanted, receive);
  announce();
}

onTurbo("before-cache", () => {
  for (const source of following.keys()) source.setAttribute("place", `${placeOf(source)}`);
});
