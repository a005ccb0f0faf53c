import { loadPanel, PANELS, type Panel } from "../models/panels.js";
import { ApplicationController } from "./application-controller.js";

export class DashboardController extends ApplicationController {
  static {
    this.helperMethod("valueFor");
  }

  readonly panels = PANELS;
  isDeferred = false;

  show(): void {}

  compare(): void {}

  /** The panels alone, for a frame of the comparison. With `?start`, a link to them, for the frame to click. */
  timed(): void {
    const mode = this.params.get("mode");
    this.isDeferred = mode === "deferred";
    this.noStore();
    this.render(this.params.has("start") ? "start" : "timed", { layout: "frame", stream: mode !== "buffered" });
  }

  protected valueFor(panel: Panel): Promise<string | number> {
    return loadPanel(panel, this.signal);
  }
}
