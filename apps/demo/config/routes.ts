import { defineRoutes } from "millrace";
import { CommentsController } from "../app/controllers/comments-controller.js";
import { DashboardController } from "../app/controllers/dashboard-controller.js";
import { PagesController } from "../app/controllers/pages-controller.js";
import { PostsController } from "../app/controllers/posts-controller.js";
import { SessionsController } from "../app/controllers/sessions-controller.js";

export const routes = defineRoutes((r) => {
  r.root(PostsController, "index");
  r.resources("posts", PostsController, (posts) => {
    posts.resources("comments", CommentsController, { only: ["create", "destroy"] });
  });
  r.get("/archive", PostsController, "archive", { as: "archive" });
  r.get("/feed", PostsController, "feed", { as: "feed", defaults: { format: "rss" } });
  r.resource("session", SessionsController, { only: ["new", "create", "destroy"] });
  r.get("/dashboard", DashboardController, "show", { as: "dashboard" });
  r.get("/dashboard/compare", DashboardController, "compare", { as: "compare" });
  r.get("/dashboard/:mode", DashboardController, "timed", {
    as: "timedDashboard",
    constraints: { mode: /buffered|streamed|deferred/ },
  });
  r.get("/about", PagesController, "about", { as: "about" });
});
