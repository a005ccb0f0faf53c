import { ApplicationController } from "./application-controller.js";

export class HomeController extends ApplicationController {
  index(): void {}
}
