import { defineRoutes } from "millrace";
import { HomeController } from "../app/controllers/home-controller.js";

export const routes = defineRoutes((r) => {
  r.root(HomeController, "index");
});
