import type { Lookup } from "../lookup/lookup.js";
import type { Template } from "../lookup/template.js";
import type { Printable } from "../markup/index.js";
import type { Frame } from "./frame.js";
import type { Recorder } from "./recorder.js";
import type { Render } from "./render.js";

/** Decides what a failure costs while streaming, and whether output is held back. */
export type Role = "layout" | "view" | "partial";

/** A template's own code, a function in it that holds markup, or the framework's wrapper around other frames. */
export type Kind = "template" | "block" | "container";

/** What a bare `yield` gives. `printer` is the frame that prints the result next, if that is certain. */
export type Body = (caller: Frame, args: unknown[], printer: Frame | undefined) => Printable;

/** What a frame runs, and in which surroundings. The items of a collection share one. */
export class Scope {
  declare readonly render: Render;
  declare template: Template | undefined;
  declare lookup: Lookup;
  declare role: Role;
  declare kind: Kind;
  declare body: Body | undefined;
  /** What the nearest layout yields, and so what a partial that was given no block does. */
  declare layoutBody: Body | undefined;
  /** False in a text template, where nothing needs escaping. */
  declare escapes: boolean;
  declare recorder: Recorder | undefined;
  declare isDeferred: boolean;
  /** How many templates enclose this one. */
  declare depth: number;

  constructor(render: Render, lookup: Lookup, outer?: Scope) {
    this.render = render;
    this.template = outer?.template;
    this.lookup = lookup;
    this.role = outer?.role ?? "view";
    this.kind = "container";
    this.body = outer?.body;
    this.layoutBody = outer?.layoutBody;
    this.escapes = outer?.escapes ?? true;
    this.recorder = outer?.recorder;
    this.isDeferred = outer?.isDeferred ?? false;
    this.depth = outer?.depth ?? 0;
  }

  forContainer(): Scope {
    return new Scope(this.render, this.lookup, this);
  }

  forTemplate(template: Template, lookup: Lookup, role: Role, body: Body | undefined): Scope {
    const scope = new Scope(this.render, lookup, this);
    scope.template = template;
    scope.role = role;
    scope.kind = "template";
    scope.body = body;
    scope.escapes = template.format !== "text";
    scope.depth++;
    this.recorder?.use(template);
    return scope;
  }

  forLayout(template: Template, lookup: Lookup, role: Role, body: Body): Scope {
    const scope = this.forTemplate(template, lookup, role, body);
    scope.layoutBody = body;
    return scope;
  }

  /** A block keeps the template that it was written in, but is recorded and deferred with its caller. */
  forBlock(caller: Scope): Scope {
    const scope = this.forContainer();
    scope.kind = "block";
    scope.recorder = caller.recorder;
    scope.isDeferred = caller.isDeferred;
    scope.depth = caller.depth;
    if (this.template) caller.recorder?.use(this.template);
    return scope;
  }
}
