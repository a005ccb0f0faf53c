import { ArgumentError } from "@millrace/support";
import { LRUCache } from "lru-cache";
import { formHelpers } from "../forms/index.js";
import { generalHelpers } from "../helpers/index.js";
import type { Lookup } from "../lookup/lookup.js";
import { Lookups } from "../lookup/lookups.js";
import { LARGEST_TEMPLATE_BYTES } from "../lookup/source-files.js";
import { Template } from "../lookup/template.js";
import type { TemplateIndex } from "../lookup/template-index.js";
import type { Printable } from "../markup/index.js";
import { type Content, findContent, findLayout } from "../rendering/contents.js";
import { checkedLocals, checkOptions, NO_LOCALS, narrowLookup, type RenderOptions } from "../rendering/options.js";
import { isPartialRender, partialContent } from "../rendering/render.js";
import type { Frame } from "./frame.js";
import { type HelperModule, HelperSet } from "./helper-set.js";
import type { ViewHost } from "./host.js";
import { Page } from "./page.js";
import type { Recording } from "./recorder.js";
import { replayIn } from "./recording.js";
import { Render } from "./render.js";
import { routeHelpers } from "./route-helpers.js";
import type { ViewSettings } from "./settings.js";
import type { View } from "./view.js";

/** What chooses between templates, before a render's own options narrow it. */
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
const INLINE_CACHE = { max: 500, maxSize: 2 * LARGEST_TEMPLATE_BYTES };

/** Finds and renders the templates of one app. */
export class Engine {
  readonly settings: ViewSettings;
  readonly index: TemplateIndex;
  readonly #lookups: Lookups;
  readonly #inline = new LRUCache<string, Template>({ ...INLINE_CACHE, sizeCalculation: (_, key) => key.length });
  #defaultHelpers: HelperSet | undefined;

  constructor(settings: ViewSettings) {
    this.settings = settings;
    this.#lookups = new Lookups(settings, settings.defaultLocale);
    this.index = this.#lookups.index;
  }

  /**
   * The built-in helpers and the route helpers, then `frameworkModules`, which must be unable to print a
   * forgery token, then the `helpers` setting and `ownModules`. Make one for each controller class.
   */
  helperSet(ownModules: readonly HelperModule[] = [], frameworkModules: readonly HelperModule[] = []): HelperSet {
    const routes = routeHelpers(this.settings.routes?.helperNames ?? NONE);
    return new HelperSet(
      [generalHelpers, formHelpers, routes, ...frameworkModules],
      [...this.settings.helpers, ...ownModules],
    );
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
    return this.#withLayout(findContent(this, lookup, options), lookup, options, context);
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
    return recording.templates.every(([name, digest]) => this.index.digestOf(name) === digest);
  }

  inline(source: string, handler: string, format: string): Template {
    if (source.length > LARGEST_TEMPLATE_BYTES) throw new ArgumentError("An inline template is limited to 8 MB.");
    const key = `${JSON.stringify([handler, format])}${source}`;
    let template = this.#inline.get(key);
    if (template === undefined) {
      const name = { name: "inline template", locale: undefined, variant: undefined, handler };
      const origin = { ...name, file: name.name, path: undefined, rank: 0, isInline: true, read: (): string => source };
      template = new Template({ ...origin, format: this.settings.handlers[handler]?.format ?? format }, this.settings);
      this.#inline.set(key, template);
    }
    return template;
  }

  #withLayout(content: Content, lookup: Lookup, options: RenderOptions, context: PageContext): Page {
    const layout = findLayout(lookup, options.layout ?? context.layoutFor?.(content.format, lookup), content.format);
    return new Page(this.#render(context), lookup, content, layout, checkedLocals(options.locals));
  }

  #render({ assigns = {}, helpers, host = NO_HOST }: PageContext): Render {
    if (helpers === undefined) this.#defaultHelpers ??= this.helperSet();
    return new Render(this, assigns, helpers ?? this.#defaultHelpers!, host);
  }
}
