import { Controller } from "millrace";
import * as applicationHelper from "../helpers/application-helper.js";

export class ApplicationController extends Controller {
  static {
    // Each page's head leaves at once, and the rest follows as it is ready.
    this.stream();
    this.helper(applicationHelper);
  }
}
