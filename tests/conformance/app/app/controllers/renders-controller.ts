import { fileURLToPath } from "node:url";
import { raw } from "millrace";
import { withRecords } from "../models/post.js";
import { ApplicationController, present } from "./application-controller.js";

const RAW_FILE = fileURLToPath(new URL("../../raw.html", import.meta.url));

export class RendersController extends ApplicationController {
  get #options() {
    if (typeof this.o === "string") return this.o;
    const { type, spacer, location, safe, inline, file, ...own } = this.o;
    return present({
      contentType: type,
      spacerTemplate: spacer,
      location: withRecords(location),
      html: safe === undefined ? undefined : raw(safe),
      inline: inline ? "<%= this.title %> <%= name %>" : undefined,
      file: file ? RAW_FILE : undefined,
      ...own,
    });
  }

  run() {
    this.render(this.#options);
  }

  async string() {
    this.render({ json: { string: await this.renderToString(this.#options) } });
  }

  implicit() {}

  blank() {}

  bare() {
    const { status, location } = this.#options;
    this.head(status, present({ location }));
  }

  twice() {
    this.render({ plain: "one" });
    if (this.o.redirect) this.redirectTo("/");
    else this.render({ plain: "two" });
  }
}
