export { relayBroadcasts } from "./hubs/workers.js";
export * from "./public.js";
