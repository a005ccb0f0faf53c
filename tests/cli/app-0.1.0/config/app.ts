import { createApp } from "millrace";
import { routes } from "./routes.js";

export default createApp({
  root: new URL("..", import.meta.url),
  routes,
  compression: true,
  assets: { packages: ["@hotwired/turbo"] },
});
