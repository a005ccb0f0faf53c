import { createApp } from "millrace";
import { database } from "../db/index.js";
import { live } from "./live.js";
import { routes } from "./routes.js";

export default createApp({
  root: new URL("..", import.meta.url),
  routes,
  services: [database, live],
  compression: true,
  assets: { packages: ["@hotwired/turbo"] },
  contentSecurityPolicy: {
    defaultSrc: "self",
    scriptSrc: ["self", "nonce"],
    // Turbo adds a style element for its progress bar.
    styleSrc: ["self", "unsafeInline"],
    objectSrc: "none",
    baseUri: "none",
  },
});
