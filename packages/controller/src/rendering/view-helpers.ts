import type { CacheHelpers } from "@millrace/caching";
import type { Params, PublicRequest as Request, PublicResponse as Response } from "@millrace/http";
import type { RouteHelpers } from "@millrace/router";
import type { Cookies, Flash, Session } from "@millrace/session";
import { ArgumentError, describeValue } from "@millrace/support";
import type { HelperModule, HelperSet, View } from "@millrace/view";
import type { Controller, ControllerClass } from "../controller.js";
import { type Declarations, declare } from "../declarations.js";
import type { ControllerEnvironment, Logger } from "../environment.js";
import type { Members } from "../members.js";

/** The bare names that a controller gives its templates. */
interface RequestHelpers {
  readonly controller: Controller;
  readonly request: Request;
  readonly response: Response;
  readonly params: Params;
  readonly session: Session;
  readonly flash: Flash;
  readonly cookies: Cookies;
  readonly logger: Logger;
  readonly controllerName: string;
  readonly controllerPath: string;
  readonly actionName: string;
  readonly notice: string | undefined;
  readonly alert: string | undefined;
}

/** The `this` of an app's helper: every bare name that a controller's templates have built in. */
export type ControllerView = View & RouteHelpers & RequestHelpers & CacheHelpers;

const DELEGATED = [
  ...(["request", "response", "params", "session", "flash", "cookies", "logger"] as const),
  ...(["controllerName", "controllerPath", "actionName"] as const),
];

const controllerOf = (view: View): Controller => view.assigns as unknown as Controller;

function getters<Name extends string>(
  names: readonly Name[],
  read: (controller: Controller, name: Name) => unknown,
): HelperModule {
  const module = {};
  for (const name of names) {
    Object.defineProperty(module, name, {
      configurable: true,
      get(this: View): unknown {
        return read(controllerOf(this), name);
      },
    });
  }
  return module;
}

export function declareHelpers(owner: ControllerClass, modules: readonly object[]): void {
  for (const module of modules) {
    if (typeof module === "object" && module !== null) continue;
    throw new ArgumentError(
      `helper takes modules or objects of functions, not ${describeValue(module)}. Use import * as name from "…".`,
    );
  }
  declare(owner, ({ helpers }) => void helpers.push(...modules));
}

export function declareHelperMethods(owner: ControllerClass, names: readonly string[]): void {
  declare(owner, ({ helperMethods }) => void helperMethods.push(...names));
}

function helperMethod(name: string, members: Members): HelperModule {
  if (members.getter(name)) return getters([name], Reflect.get);
  members.method(name, "helperMethod");
  return {
    [name](this: View, ...args: unknown[]): unknown {
      const controller = controllerOf(this);
      return Reflect.apply(Reflect.get(controller, name), controller, args);
    },
  };
}

export function buildHelperSet(
  { helpers, helperMethods, flashTypes }: Declarations,
  members: Members,
  { engine, caching }: ControllerEnvironment,
): HelperSet {
  const framework = [
    getters(DELEGATED, (controller, name) => controller[name]),
    getters(flashTypes, (controller, type) => controller.flash.get(type)),
    caching.helpers,
  ];
  // Through `controller` a template can reach anything, a forgery token included.
  const own = [getters(["controller"], (controller) => controller), ...helpers];
  return engine.helperSet([...own, ...helperMethods.map((name) => helperMethod(name, members))], framework);
}
