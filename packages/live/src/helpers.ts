import { SERVICE_PREFIX } from "@millrace/app";
import type { MessageVerifier } from "@millrace/session";
import { html, type Markup, type View } from "@millrace/view";
import { type Streamable, streamNameOf } from "./stream-names.js";

/** The helpers that `createLive` gives templates. */
export interface LiveHelpers {
  /**
   * Has the page follow a stream's broadcasts. Whoever gets the page can follow it, so render it only for those who may.
   *
   * @example <%= turboStreamFrom(this.post, "comments") %>
   */
  turboStreamFrom(...streamables: Streamable[]): Markup;
}

declare module "@millrace/view" {
  interface View extends LiveHelpers {}
}

export function liveHelpers(verifier: () => MessageVerifier): LiveHelpers {
  return {
    turboStreamFrom(this: View & { request?: { basePath: string } }, ...streamables: Streamable[]): Markup {
      const name = streamNameOf(streamables, "turboStreamFrom");
      const src = `${this.request?.basePath ?? ""}${SERVICE_PREFIX}live`;
      return html`<millrace-stream-source name="${name}" token="${verifier().generate(name)}" src="${src}" hidden></millrace-stream-source>`;
    },
  };
}
