import { User } from "../models/user.js";
import { ApplicationController } from "./application-controller.js";

export class RegistrationsController extends ApplicationController {
  static {
    this.allowUnauthenticatedAccess();
    this.rateLimit({ to: 10, within: "3m", only: "create" });
  }

  user = new User();

  new(): void {}

  async create(): Promise<void> {
    this.user.assign(this.params.expect({ user: ["emailAddress", "password"] }));
    if (await this.user.save()) await this.signIn(this.user, "Welcome! Your account is ready.");
    else this.render("new", { status: 422 });
  }
}
