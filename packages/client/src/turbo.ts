/** As much of Turbo as this module uses. */
interface TurboGlobal {
  visit(url: string, options: object): void;
  renderStreamMessage(html: string): void;
}

interface Details {
  "before-fetch-request": { fetchOptions: { headers: Record<string, string> }; url: URL };
  "before-fetch-response": { fetchResponse: { response: Response; isHTML: unknown } };
  visit: { url: string; action: string };
  "frame-missing": { response: Response; visit(to: Response | string, options?: object): unknown };
  "before-render": { newBody: Element };
  "before-frame-render": { newFrame: Element };
}

export type TurboEvent<Name> = CustomEvent<Name extends keyof Details ? Details[Name] : unknown> & { target: Element };

export const turbo = (): TurboGlobal => (window as unknown as { Turbo: TurboGlobal }).Turbo;

/** Hears one of Turbo's events before the app does. */
export function onTurbo<Name extends string>(name: Name, listener: (event: TurboEvent<Name>) => void): void {
  addEventListener(`turbo:${name}`, listener as EventListener, true);
}

/** The visit that Turbo began last. */
export let lastVisit: Details["visit"] | undefined;
onTurbo("visit", ({ detail }) => {
  lastVisit = detail;
});

export const all = <Found extends Element = HTMLElement>(root: ParentNode, selector: string): Found[] => [
  ...root.querySelectorAll<Found>(selector),
];

/** Turbo makes a prefetch on behalf of the link, and a visit on behalf of the page. */
export const isPrefetch = ({ target }: { target: Element }): boolean => target.localName === "a";

/** Calls `receive` with each piece of a body's text. */
export async function readText(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  receive: (text: string) => void,
): Promise<void> {
  const decoder = new TextDecoder();
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    receive(decoder.decode(piece.value, { stream: true }));
  }
}
