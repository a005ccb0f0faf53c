export { exportsBelow } from "./app-exports.js";
export { type AppAddress, appAddressOf } from "./app-url.js";
export { defineService, notAttached, SERVICE_PREFIX, type ServiceHooks, type ServiceHost } from "./service.js";
