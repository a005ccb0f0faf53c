import { ApplicationController } from "./application-controller.js";

export class ShopsController extends ApplicationController {
  index() {}

  show() {}
}

export class OutletsController extends ShopsController {}

export class KiosksController extends ApplicationController {
  static {
    this.layout("sidebar", { only: "show" });
  }

  index() {
    this.render("shops/show");
  }

  show() {
    this.render("shops/show");
  }
}

export class StallsController extends ShopsController {
  static {
    this.layout((controller) => controller.o.layout);
  }
}
