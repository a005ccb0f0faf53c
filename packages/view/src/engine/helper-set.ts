import { ArgumentError } from "@millrace/support";
import type { View } from "../context/view.js";
import type { Frame } from "../frames/frame.js";
import type { Helpers } from "../frames/render.js";
import type { CombinedFacts } from "../lookup/combined-facts.js";
import { ViewCore } from "../rendering/view-core.js";

/** An object or a module whose functions and getters become bare names in templates. Their `this` is the view. */
export type HelperModule = object;

const CORE_NAMES = Object.getOwnPropertyNames(ViewCore.prototype).filter((name) => name !== "constructor");
const CORE_METHODS = new Set(
  CORE_NAMES.filter((name) => Object.getOwnPropertyDescriptor(ViewCore.prototype, name)?.value),
);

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
  readonly #View: typeof ViewCore;
  readonly #base: HelperSet | undefined;
  /** The names that this set adds to its base, each with whether it is a method. */
  readonly #added = new Map<string, boolean>();
  readonly #tokenPrinters = new Set(TOKEN_PRINTERS);

  /**
   * A later module overrides an earlier one, `ownModules` override `builtInModules`, and all override `base`.
   * A large app has a thousand route helpers, so its controllers inherit them from one base.
   */
  constructor(builtInModules: readonly HelperModule[], ownModules: readonly HelperModule[], base?: HelperSet) {
    this.#View = class extends ViewCore {};
    this.#base = base;
    this.prototype = Object.setPrototypeOf(this.#View.prototype, base?.prototype ?? ViewCore.prototype);
    for (const module of builtInModules) this.#install(module);
    for (const name of ownModules.flatMap((module) => this.#install(module))) this.#tokenPrinters.add(name);
  }

  get names(): readonly string[] {
    return [...new Set([...(this.#base?.names ?? CORE_NAMES), ...this.#added.keys()])];
  }

  createView(frame: Frame): View {
    return new this.#View(frame) as View;
  }

  isMethod(name: string): boolean {
    return this.#added.get(name) ?? this.#base?.isMethod(name) ?? CORE_METHODS.has(name);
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
      this.#added.set(name, typeof value === "function" && Object.keys(value).length === 0);
    }
    return descriptors.map(([name]) => name);
  }
}
