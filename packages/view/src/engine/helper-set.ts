import { ArgumentError } from "@millrace/support";
import type { View } from "../context/view.js";
import type { Frame } from "../frames/frame.js";
import type { Helpers } from "../frames/render.js";
import type { CombinedFacts } from "../lookup/combined-facts.js";
import { ViewCore } from "../rendering/view-core.js";

/** An object or a module whose functions and getters become bare names in templates. Their `this` is the view. */
export type HelperModule = object;

const CORE_NAMES = Object.getOwnPropertyNames(ViewCore.prototype).filter((name) => name !== "constructor");

/** The built-in helpers that can print a forgery token. Any helper of an app's own might. */
const TOKEN_PRINTERS = [
  "assigns",
  "buttonTo",
  "csrfMetaTags",
  "formAuthenticityToken",
  "formFor",
  "formTag",
  "formWith",
  "turboStream",
];

/** The helpers that one controller class, or one set of views, offers its templates. */
export class HelperSet implements Helpers {
  readonly prototype: object;
  readonly names: readonly string[];
  readonly #View: typeof ViewCore;
  readonly #methods = new Set(
    CORE_NAMES.filter((name) => Object.getOwnPropertyDescriptor(ViewCore.prototype, name)?.value),
  );
  readonly #tokenPrinters = new Set(TOKEN_PRINTERS);

  /** A later module overrides an earlier one, and `ownModules` override `builtInModules`. */
  constructor(builtInModules: readonly HelperModule[], ownModules: readonly HelperModule[]) {
    this.#View = class extends ViewCore {};
    this.prototype = this.#View.prototype;
    const builtIn = builtInModules.flatMap((module) => this.#install(module));
    const own = ownModules.flatMap((module) => this.#install(module));
    for (const name of own) this.#tokenPrinters.add(name);
    this.names = [...new Set([...CORE_NAMES, ...builtIn, ...own])];
  }

  createView(frame: Frame): View {
    return new this.#View(frame) as View;
  }

  isMethod(name: string): boolean {
    return this.#methods.has(name);
  }

  mayPrintForgeryToken({ isOpenEnded, freeNames }: CombinedFacts): boolean {
    return isOpenEnded || freeNames.some((name) => this.#tokenPrinters.has(name));
  }

  #install(module: HelperModule): string[] {
    const descriptors = Object.entries(Object.getOwnPropertyDescriptors(module));
    for (const [name, descriptor] of descriptors) {
      if (CORE_NAMES.includes(name) || name === "constructor") {
        throw new ArgumentError(`A helper cannot be named "${name}", which is part of the view itself. Rename it.`);
      }
      // Loaders such as vitest's expose a module's exports through getters that need no view.
      const isExport = Reflect.get(module, Symbol.toStringTag) === "Module";
      const value: unknown = isExport ? Reflect.get(module, name) : descriptor.value;
      const isGetter = !isExport && descriptor.get !== undefined;
      Object.defineProperty(this.prototype, name, { ...(isGetter ? descriptor : { value }), configurable: true });
      if (typeof value === "function" && Object.keys(value).length === 0) this.#methods.add(name);
      else this.#methods.delete(name);
    }
    return descriptors.map(([name]) => name);
  }
}
