import type { RouteSource, ViewHost } from "../context/host.js";
import type { RenderOptions } from "../context/render-options.js";
import type { View } from "../context/view.js";
import type { Frame } from "../frames/frame.js";
import type { Recording } from "../frames/recorder.js";
import { replayIn } from "../frames/recording.js";
import { Render } from "../frames/render.js";
import type { Lookup } from "../lookup/lookup.js";
import { type LookupSettings, Lookups } from "../lookup/lookups.js";
import type { TemplateIndex } from "../lookup/template-index.js";
import type { Printable } from "../markup/index.js";
import { type Content, findContent, findLayout } from "../rendering/contents.js";
import { checkedLocals, checkOptions, NO_LOCALS, narrowLookup } from "../rendering/options.js";
import { isPartialRender, partialContent } from "../rendering/render.js";
import { templateRuntime } from "../rendering/template-runtime.js";
import { type HelperModule, HelperSet } from "./helper-set.js";
import { Page } from "./page.js";
import { routeHelpers } from "./route-helpers.js";

/** What chooses between templates, before a render's own options narrow it. */
export interface EngineSettings extends LookupSettings {
  /** Helpers for every template. */
  helpers: readonly HelperModule[];
  /** Gives templates the route helpers. An app sets this itself. */
  routes: RouteSource | undefined;
  /** When false, each render looks for changed files. True when `NODE_ENV` is `production`. */
  cacheTemplateLoading: boolean;

  /** The formats to try, in order, for a render that names none. */
  defaultFormats: readonly string[];
}

export interface LookupContext {
  /** The folders in which a bare name is sought. Pass the same list each time: lookups are remembered by it. */
  readonly prefixes?: readonly string[] | undefined;
  readonly formats?: readonly string[] | undefined;
  readonly variants?: readonly string[] | undefined;
  readonly locale?: string | undefined;
}

export interface PageContext extends LookupContext {
  readonly assigns?: object | undefined;
  readonly helpers?: HelperSet | undefined;
  readonly host?: ViewHost | undefined;
  /** Names the layout when the options do not, once the view's format is known. Not asked for a partial. */
  readonly layoutFor?: ((format: string, lookup: Lookup) => string | false | null | undefined) | undefined;
}

const NONE: readonly string[] = [];
const NO_HOST: ViewHost = {};

/** Finds and renders the templates of one app. */
export class Engine<Settings extends EngineSettings> {
  readonly settings: Settings;
  readonly index: TemplateIndex;
  readonly #lookups: Lookups;
  readonly #builtInHelpers: readonly HelperModule[];

  #sharedHelpers: HelperSet | undefined;
  #defaultHelpers: HelperSet | undefined;

  constructor(settings: Settings, builtInHelpers: readonly HelperModule[]) {
    this.#builtInHelpers = builtInHelpers;
    this.settings = settings;
    this.#lookups = new Lookups(settings, templateRuntime);
    this.index = this.#lookups.index;
  }

  /**
   * The built-in helpers and the route helpers, then `frameworkModules`, which must be unable to print a
   * forgery token, then the `helpers` setting and `ownModules`. Make one for each controller class.
   */
  helperSet(ownModules: readonly HelperModule[] = [], frameworkModules: readonly HelperModule[] = []): HelperSet {
    const { routes, helpers } = this.settings;
    this.#sharedHelpers ??= new HelperSet([...this.#builtInHelpers, routeHelpers(routes?.helperNames ?? NONE)], []);
    return new HelperSet(frameworkModules, [...helpers, ...ownModules], this.#sharedHelpers);
  }

  lookup({ prefixes = NONE, formats, variants = NONE, locale }: LookupContext): Lookup {
    const { defaultFormats, defaultLocale, cacheTemplateLoading } = this.settings;
    if (!cacheTemplateLoading) this.#lookups.refresh();
    return this.#lookups.for({
      prefixes,
      formats: formats?.length ? formats : defaultFormats,
      variants,
      locale: locale ?? defaultLocale,
      handlers: undefined,
    });
  }

  /** Finds the view and its layout now, so that a missing one throws before anything is sent. */
  page(options: RenderOptions, context: PageContext): Page {
    checkOptions(options);
    const lookup = narrowLookup(this.lookup(context), options);
    if (isPartialRender(options))
      return new Page(this.#render(context), lookup, partialContent(lookup, options), undefined, NO_LOCALS);
    return this.#withLayout(findContent(this.#lookups, lookup, options), lookup, options, context);
  }

  /** A page whose view is what `produce` gives, such as a list of Turbo Streams. */
  pageFrom(format: string, produce: (view: View) => Printable, options: RenderOptions, context: PageContext): Page {
    const content = { format, runsCode: true, produce: (parent: Frame): Printable => produce(parent.view) };
    return this.#withLayout(content, narrowLookup(this.lookup(context), options), options, context);
  }

  /** A page whose view is a recording. Its slot writes are repeated, and its layout runs afresh. */
  replayedPage(recording: Recording, format: string, options: RenderOptions, context: PageContext): Page {
    const lists = [recording.parts, ...recording.slots.map(({ parts }) => parts)];
    const runsCode = lists.some((parts) =>
      parts.some((part) => typeof part !== "string" && part.kind === "forgeryToken"),
    );
    const content = { format, runsCode, produce: (parent: Frame): Printable => replayIn(parent, recording) };
    return this.#withLayout(content, narrowLookup(this.lookup(context), options), options, context);
  }

  /** Whether no template that went into a recording has changed since, as of the latest lookup. */
  isCurrent(recording: Pick<Recording, "templates">): boolean {
    return this.#lookups.isCurrent(recording);
  }

  #withLayout(content: Content, lookup: Lookup, options: RenderOptions, context: PageContext): Page {
    const layout = findLayout(lookup, options.layout ?? context.layoutFor?.(content.format, lookup), content.format);
    return new Page(this.#render(context), lookup, content, layout, checkedLocals(options.locals));
  }

  #render({ assigns = {}, helpers, host = NO_HOST }: PageContext): Render {
    if (helpers === undefined) this.#defaultHelpers ??= this.helperSet();
    return new Render(this.#lookups, assigns, helpers ?? this.#defaultHelpers!, host);
  }
}
