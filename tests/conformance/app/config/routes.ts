import { defineRoutes } from "millrace";
import { CachesController, PagesController } from "../app/controllers/caching-controllers.js";
import { ChainsController, LinksController } from "../app/controllers/chain-controllers.js";
import { FormatsController } from "../app/controllers/formats-controller.js";
import {
  KiosksController,
  OutletsController,
  ShopsController,
  StallsController,
} from "../app/controllers/layout-controllers.js";
import { FormsController, VaultsController } from "../app/controllers/protected-controllers.js";
import { RendersController } from "../app/controllers/renders-controller.js";
import {
  AdminPostsController,
  CommentsController,
  PostsController,
  ProfilesController,
} from "../app/controllers/resource-controllers.js";
import { StampsController } from "../app/controllers/stamps-controller.js";
import { ToolsController } from "../app/controllers/tools-controller.js";

const ACTIONS: [path: string, controller: any, actions: string][] = [
  ["tools", ToolsController, "url permit redirect back download cookie state wait"],
  ["renders", RendersController, "run string implicit blank bare twice"],
  ["shops", ShopsController, "index show"],
  ["outlets", OutletsController, "index show"],
  ["kiosks", KiosksController, "index show"],
  ["stalls", StallsController, "index show"],
  ["formats", FormatsController, "pick device page"],
  ["chains", ChainsController, "index show"],
  ["links", LinksController, "index show"],
  ["stamps", StampsController, "fresh stale expires"],
  ["forms", FormsController, "token submit script"],
  ["vaults", VaultsController, "index"],
  ["caches", CachesController, "index brief fixed custom framed naked maybe picky live expire"],
  ["pages", PagesController, "show expire"],
];

export const routes = defineRoutes((r) => {
  r.root(PostsController, "index");
  r.resources("posts", PostsController, (posts) => {
    posts.get("preview", { on: "member" });
    posts.get("search", { on: "collection" });
    posts.resources("comments", CommentsController, { only: ["index", "show"] });
  });
  r.resource("profile", ProfilesController);
  r.namespace("admin", (admin) => {
    admin.resources("posts", AdminPostsController, { only: ["index", "show"] });
  });
  r.get("/drafts", AdminPostsController, "index");
  r.scope("/:locale", { constraints: { locale: /en|fr/ } }, (localized) => {
    localized.get("/about", PostsController, "index", { as: "about" });
  });
  r.get("/items/:id", PostsController, "show", { constraints: { id: /\d+/ }, as: "item" });
  r.get("/items/:slug", PostsController, "search");
  r.get("/versions/:id", PostsController, "show", { constraints: { id: /[^/]+/ } });
  r.get("/portal", PostsController, "index", { constraints: { subdomain: "api" } });
  r.get("/feed", PostsController, "index", { defaults: { format: "json", page: "1" }, as: "feed" });
  r.get("/archive(/:year(/:month))", PostsController, "index", { as: "archive" });
  r.get("/files/*path", PostsController, "show", { as: "file" });
  r.get("/raw/*path", PostsController, "show", { format: false });
  r.get("/books/*section/:title", PostsController, "show");
  r.get("/old/:id", r.redirect("/posts/%{id}"));
  r.get("/moved", r.redirect({ path: "/posts", status: 302 }));
  r.get(
    "/shout/:word",
    r.redirect(({ word }) => `/posts/${word!.toUpperCase()}`),
  );
  r.match("/echo(/:id)", ToolsController, "echo", { via: "all" });
  for (const [path, controller, actions] of ACTIONS) {
    for (const action of actions.split(" ")) r.match(`/${path}/${action}(/:id)`, controller, action, { via: "all" });
  }
});
