import { ApplicationController } from "./application-controller.js";

export class FormsController extends ApplicationController {
  static {
    this.protectFromForgery({ with: "exception" });
  }

  token() {
    const { action, method } = this.o;
    this.render({
      plain: action && method ? this.formAuthenticityToken({ action, method }) : this.formAuthenticityToken(),
    });
  }

  submit() {
    this.render({ plain: "ok" });
  }

  script() {
    this.render({ js: "ok" });
  }
}

export class VaultsController extends ApplicationController {
  static {
    this.httpBasicAuthenticateWith({ name: "ann", password: "sé:same", realm: "Vault" });
  }

  index() {
    this.render({ plain: "ok" });
  }
}
