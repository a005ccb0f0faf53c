import { ApplicationController, present } from "./application-controller.js";

const seconds = (count: number | undefined) => (count === undefined ? undefined : (`${count}s` as const));

export class StampsController extends ApplicationController {
  get #validators() {
    const { o } = this;
    const lastModified = o.modified && new Date(o.modified);
    return present({ etag: o.etag, strongEtag: o.strong, lastModified, public: o.public });
  }

  fresh() {
    this.freshWhen(this.#validators);
  }

  stale() {
    if (!this.isStale(this.#validators)) return;
    this.response.headers.set("X-Ran", "yes");
    this.render({ plain: "stale" });
  }

  expires() {
    const { o } = this;
    const options = present({ public: o.public, mustRevalidate: o.revalidate, staleWhileRevalidate: seconds(o.grace) });
    if (o.now) this.expiresNow();
    else if (o.never) this.noStore();
    else this.expiresIn(seconds(o.seconds)!, options);
    this.render({ plain: "expires" });
  }
}
