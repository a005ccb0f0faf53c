import type { ControllerClass } from "@millrace/router";
import { describeValue, didYouMean } from "@millrace/support";
import { ControllerDefinitionError } from "../errors.js";

export type Method = (this: object, ...args: unknown[]) => unknown;

/**
 * A controller class's methods and getters. They are read from its prototypes, so a field that an action
 * happens to give the same name can never stand in for one.
 */
export class Members {
  readonly className: string;
  readonly #descriptors = new Map<string, PropertyDescriptor>();
  readonly #appNames = new Set<string>();

  /** `lineage` runs from the class itself up to `Controller`. */
  constructor(lineage: readonly ControllerClass[]) {
    this.className = lineage[0]!.name || "an unnamed controller";
    for (const ancestor of lineage) {
      for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(ancestor.prototype))) {
        if (name === "constructor" || this.#descriptors.has(name)) continue;
        this.#descriptors.set(name, descriptor);
        if (ancestor !== lineage.at(-1)) this.#appNames.add(name);
      }
    }
  }

  /** What the app's own classes define. */
  get appNames(): ReadonlySet<string> {
    return this.#appNames;
  }

  /** The method that can serve as this action. `Controller`'s own methods never can. */
  action(name: string): Method | undefined {
    const value: unknown = this.#appNames.has(name) ? this.#descriptors.get(name)?.value : undefined;
    return typeof value === "function" ? (value as Method) : undefined;
  }

  getter(name: string): Method | undefined {
    return this.#descriptors.get(name)?.get;
  }

  method(name: string, macro: string): Method {
    const value: unknown = this.#descriptors.get(name)?.value;
    if (typeof value === "function") return value as Method;
    const hint = this.#descriptors.has(name)
      ? " It is a getter: make it a method."
      : didYouMean(name, this.#appNames) || " Define it as a method, not as a field that holds a function.";
    throw new ControllerDefinitionError(
      `${macro} names ${describeValue(name)}, but ${this.className} has no such method.${hint}`,
    );
  }

  /** Gives the value of a getter, or the result of a method. */
  reader(name: string, macro: string): (controller: object) => unknown {
    const read = this.getter(name) ?? this.method(name, macro);
    return (controller) => read.call(controller);
  }

  /** Makes a method's name and a function of the controller callable in one way. */
  callable<Args extends unknown[]>(
    callback: string | ((controller: never, ...args: Args) => unknown),
    macro: string,
  ): (controller: object, ...args: Args) => unknown {
    if (typeof callback !== "string") return callback as (controller: object, ...args: Args) => unknown;
    const method = this.method(callback, macro);
    return (controller, ...args) => method.call(controller, ...args);
  }
}
