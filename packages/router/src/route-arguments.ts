import { METHODS } from "node:http";
import { camelize } from "@millrace/model";
import { ArgumentError, assertKnownOptions, describeValue, isPlainObject } from "@millrace/support";
import { controllerPathOf } from "./controller-path.js";
import type { MatchOptions } from "./mapper-types.js";
import type { ActionEndpoint, ControllerClass, Endpoint, RouteHandler } from "./types.js";

const SHARED = ["constraints", "defaults", "format"];
const SCOPE = [...SHARED, "path", "as", "shallow", "shallowPath", "shallowPrefix", "pathNames", "only", "except"];

const OPTIONS = {
  route: new Set([...SHARED, "as", "on"]),
  match: new Set([...SHARED, "as", "on", "via"]),
  mount: new Set(["constraints", "defaults", "at", "as", "via"]),
  scope: new Set(SCOPE),
  resource: new Set([...SCOPE, "param", "singular", "concerns"]),
};

export function checkOptions(options: unknown, kind: keyof typeof OPTIONS, call: string): void {
  if (!isPlainObject(options)) throw new ArgumentError(`${call} needs options, not ${describeValue(options)}.`);
  if ("module" in options || "to" in options || "controller" in options) {
    throw new ArgumentError(
      `${call} takes a controller's class as an argument, in place of "to", "controller" or "module". ` +
        'Set static controllerPath = "admin/posts" on a class whose views are in a folder.',
    );
  }
  assertKnownOptions(options, OPTIONS[kind], call);
}

export function verbsOf(via: MatchOptions["via"] | undefined, call: string): string[] {
  if (via === "all") return [];
  const verbs = [via ?? []].flat().map((verb) => String(verb).toUpperCase());
  if (verbs.length > 0 && verbs.every((verb) => METHODS.includes(verb))) return verbs;
  throw new ArgumentError(`${call} needs via: an HTTP method such as "get", a list of them, or "all".`);
}

export function assertController(controller: unknown, call: string): asserts controller is ControllerClass {
  if (typeof controller === "function" && controller.prototype) return;
  throw new ArgumentError(`${call} needs a controller class, not ${describeValue(controller)}. Check its import.`);
}

export function actionEndpoint(controller: ControllerClass, action: string, isImplied = false): ActionEndpoint {
  return { kind: "action", controller, controllerPath: controllerPathOf(controller), action, isImplied };
}

const isClass = (value: unknown): boolean => /^class\b/.test(Function.prototype.toString.call(value));

/** Reads what follows the path in `get` and its like. `own` is the controller of the enclosing block. */
export function readTarget(
  path: string,
  args: readonly unknown[],
  own: ControllerClass | undefined,
  call: string,
): { endpoint: Endpoint; options: unknown } {
  const [first, second, third] = args;
  if (typeof second === "string") {
    assertController(first, call);
    return { endpoint: actionEndpoint(first, second), options: third };
  }
  if (typeof first === "function" && !isClass(first)) {
    return { endpoint: { kind: "handler", handler: first as RouteHandler, isMounted: false }, options: second };
  }
  if (isPlainObject(first) && first.kind === "redirect") return { endpoint: args[0] as Endpoint, options: second };
  if (own && typeof first === "string") return { endpoint: actionEndpoint(own, first), options: second };
  if (own && typeof first !== "function" && /^[\w-]+$/.test(path)) {
    return { endpoint: actionEndpoint(own, path.includes("-") ? camelize(path) : path), options: first };
  }
  throw new ArgumentError(`${call} needs a controller class and an action name, a redirect or a handler.`);
}
