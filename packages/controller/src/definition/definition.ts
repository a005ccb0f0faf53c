import { type ControllerClass, controllerPathOf } from "@millrace/router";
import type { AppParts } from "../app-parts.js";
import { Members, type Method } from "./members.js";

/** All that is the same for every request to one action. */
export interface ActionDefinition {
  readonly controller: ControllerDefinition;
  readonly name: string;
  /** Missing when the action is only a template. */
  readonly method: Method | undefined;
  /** What each macro has worked out for this action, in that macro's own slot. */
  readonly compiled: unknown[];
}

/** The class and its ancestors, nearest first, ending with `Controller`. */
function lineageOf(controllerClass: ControllerClass): ControllerClass[] {
  const lineage: ControllerClass[] = [];
  for (let each = controllerClass; each !== Function.prototype; each = Object.getPrototypeOf(each)) lineage.push(each);
  return lineage;
}

/** All that is the same for every request to one controller of one app. */
export class ControllerDefinition {
  readonly app: AppParts;
  readonly lineage: readonly ControllerClass[];
  /** Such as `admin/posts`. */
  readonly path: string;
  /** The folders of its views: its own, then its ancestors'. */
  readonly prefixes: readonly string[];
  readonly members: Members;
  readonly #actions = new Map<string, ActionDefinition>();

  constructor(controllerClass: ControllerClass, app: AppParts) {
    this.app = app;
    this.lineage = lineageOf(controllerClass);
    const paths = this.lineage.slice(0, -1).map(controllerPathOf);
    this.prefixes = paths.filter((path) => path !== "");
    this.path = this.prefixes[0] ?? "application";
    this.members = new Members(this.lineage);
  }

  action(name: string): ActionDefinition {
    return (
      this.#actions.get(name) ??
      keep(this.#actions, name, { controller: this, name, method: this.members.action(name), compiled: [] })
    );
  }
}

/** Stores a value that a map lacked, and gives it back. */
export function keep<Key, Value>(map: { set(key: Key, value: Value): unknown }, key: Key, value: Value): Value {
  map.set(key, value);
  return value;
}

const definitions = new WeakMap<AppParts, Map<ControllerClass, ControllerDefinition>>();

export function definitionOf(controllerClass: ControllerClass, app: AppParts): ControllerDefinition {
  const ofApp = definitions.get(app) ?? keep(definitions, app, new Map<ControllerClass, ControllerDefinition>());
  return ofApp.get(controllerClass) ?? keep(ofApp, controllerClass, new ControllerDefinition(controllerClass, app));
}
