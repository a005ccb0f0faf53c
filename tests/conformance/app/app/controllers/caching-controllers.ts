import { Alpha, errorNamed } from "../errors.js";
import { ApplicationController } from "./application-controller.js";

let counter = 0;

class TickingController extends ApplicationController {
  static {
    this.layout("frame");
    this.beforeAction((controller) => {
      if (controller.o.deny) controller.head(401);
    });
    this.rescueFrom(Alpha, (controller) => controller.head(404));
  }

  protected tick(options: { layout?: true } = {}) {
    const { o } = this;
    counter++;
    this.response.headers.set("X-Ran", "yes");
    if (o.error) throw errorNamed(o.error);
    if (o.redirect) return this.redirectTo("/");
    if (o.stream) return this.render("shops/show", { stream: true });

    const { format } = this.request;
    const kind = format === "json" || format === "xml" ? format : "html";
    this.render({ [kind]: this.params.get("say") ?? String(counter), status: o.status ?? 200, ...options });
    if (o.late) this.response.status = o.late;
  }
}

export class CachesController extends TickingController {
  static {
    this.cachesAction("index", { if: ({ request }) => request.format !== "json", expiresIn: "1h", query: false });
    this.cachesAction("brief", { unless: ({ o }) => o.skip, expiresIn: "1s", query: false });
    this.cachesAction("fixed", { cachePath: "http://app.example.com/pinned", query: false });
    this.cachesAction("custom", { cachePath: ({ o }) => o.key, query: false });
    this.cachesAction(["framed", "picky"], { query: false });
    this.cachesAction("naked", { layout: false, query: false });
    this.cachesAction("maybe", { layout: ({ o }) => o.layout, query: false });
  }

  index() {
    this.tick();
  }
  brief() {
    this.tick();
  }
  fixed() {
    this.tick();
  }
  custom() {
    this.tick();
  }
  live() {
    this.tick();
  }
  framed() {
    this.tick({ layout: true });
  }
  naked() {
    this.tick({ layout: true });
  }
  maybe() {
    this.tick({ layout: true });
  }

  picky() {
    return this.respondTo((format) => {
      format.json(() => this.tick());
    });
  }

  async expire() {
    await this.expireAction(this.o.key);
    this.head(204);
  }
}

export class PagesController extends TickingController {
  static {
    this.cachesPage("show", { unless: ({ o }) => o.skip });
  }

  show() {
    this.tick();
  }

  async expire() {
    await this.expirePage(this.o.key);
    this.head(204);
  }
}
