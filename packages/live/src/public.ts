export type { LiveHelpers } from "./helpers.js";
export { createLive, type Live, type LiveOptions } from "./live.js";
export type { BroadcastOptions, RefreshOptions } from "./rendering.js";
export type { Streamable } from "./stream-names.js";
