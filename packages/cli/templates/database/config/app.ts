import { createApp } from "millrace";
import { database } from "../db/index.js";
import { routes } from "./routes.js";

export default createApp({
  root: new URL("..", import.meta.url),
  routes,
  services: [database],
  compression: true,
  assets: { packages: ["@hotwired/turbo"] },
});
