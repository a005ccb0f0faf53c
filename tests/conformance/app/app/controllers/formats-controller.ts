import { ApplicationController } from "./application-controller.js";

const ANSWERS: Record<string, any> = {
  html: { html: "html" },
  json: { json: [] },
  xml: { xml: "<x/>" },
  js: { js: "js" },
  any: { plain: "any" },
};

export class FormatsController extends ApplicationController {
  static {
    this.beforeAction((controller) => {
      if (controller.o.variant) controller.request.variant = controller.o.variant;
    });
  }

  pick() {
    return this.respondTo((format) => {
      for (const name of this.o.formats ?? ["html", "json", "xml", "js"]) {
        const answer = () => this.render({ ...ANSWERS[name] });
        if (name === "any") format.any(answer);
        else format.on(name, answer);
      }
    });
  }

  device() {
    return this.respondTo((format) => {
      format.html.phone(() => this.render({ html: "phone" }));
      format.html.none(() => this.render({ html: "none" }));
    });
  }

  page() {}
}
