import type { RequestHooks, Streamer } from "../../request/hooks.js";
import { streams, tellStreamingHandlers } from "./macros.js";
import type { StreamingSettings } from "./settings.js";
import { streamPage } from "./stream-page.js";
export function streamingHooks(settings: StreamingSettings): RequestHooks {
  const { earlyHints } = settings;
  const streamer: Streamer = (context, page) => streamPage(context, page, settings);
  return {
    beforeCallbacks({ controller, request, response }) {
      if (earlyHints === undefined || !request.isGet || request.format !== "html") return;
      response.earlyHints(typeof earlyHints === "function" ? earlyHints(controller as never) : earlyHints);
    },
    chooseStreamer: ({ actionDefinition, controller }, asked) =>
      (asked ?? streams.for(actionDefinition)(controller)) && streamer,
    failed(context, error) {
      if (context.response.headersSent) tellStreamingHandlers(context, error);
    },
  };
}
