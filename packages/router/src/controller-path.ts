import { underscore } from "@millrace/model";
import type { ControllerClass } from "./types.js";

/** The class's own `static controllerPath`, else from its name: `LineItemsController` gives `"line_items"`. */
export function controllerPathOf(controller: ControllerClass): string {
  const own: unknown = Object.hasOwn(controller, "controllerPath") && Reflect.get(controller, "controllerPath");
  return typeof own === "string" ? own : underscore(controller.name.replace(/(?<=.)Controller$/, ""));
}
