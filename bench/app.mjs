// The page in an app set up as create-app sets one up. The arguments are the folder of a build of Millrace,
// and "logged" to turn the request log on.
import { randomBytes } from "node:crypto";
import { pathToFileURL } from "node:url";
import { announce } from "./announce.mjs";
import { data } from "./data.mjs";

const [build, logging] = process.argv.slice(2);
const { Controller, createApp, defineRoutes, record } = await import(pathToFileURL(`${build}/dist/index.js`));

const profile = record(
  "Profile",
  Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`field${i}`, `Value ${i}`])),
);

class ApplicationController extends Controller {
  static {
    this.beforeAction("setTitle");
  }

  setTitle() {
    this.title = data.title;
    this.user = data.user;
  }
}

class PostsController extends ApplicationController {
  static {
    this.stream({ only: "streamed" });
    this.cachesAction("cached");
  }

  index() {
    this.posts = data.posts;
  }

  streamed() {
    this.index();
    this.render("index");
  }

  cached() {
    this.streamed();
  }

  returning() {
    this.user = this.session.get("user");
    this.streamed();
  }

  writing() {
    this.session.set("seenAt", performance.now());
    this.returning();
  }

  signIn() {
    this.session.set("user", data.user);
    this.head(204);
  }

  save() {
    this.redirectTo("/saved", { status: 303 });
  }

  saveWithNotice() {
    this.redirectTo("/saved", { status: 303, notice: "Post was updated." });
  }

  saved() {
    this.user = this.flash.notice ?? data.user;
    this.streamed();
  }

  form() {
    this.profile = profile;
  }
}

const app = createApp({
  env: "production",
  secret: randomBytes(32).toString("hex"),
  logger: logging === "logged" ? {} : false,
  compression: true,
  views: { paths: new URL("views", import.meta.url) },
  routes: defineRoutes((r) => {
    r.resources("posts", PostsController);
    r.get("/sign-in", PostsController, "signIn");
    for (const action of ["save", "saveWithNotice"]) r.post(`/${action}`, PostsController, action);
    for (const action of ["streamed", "cached", "returning", "writing", "saved", "form"])
      r.get(`/${action}`, PostsController, action);
  }),
});

announce((await app.listen({ port: 0, host: "127.0.0.1" })).url);
