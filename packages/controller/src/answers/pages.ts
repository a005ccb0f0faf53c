import { ANY_FORMAT } from "@millrace/http";
import { ArgumentError } from "@millrace/support";
import {
  type Lookup,
  type Page,
  type PageContext,
  pageUpdate,
  RENDER_OPTIONS,
  type RenderOptions as ViewOptions,
} from "@millrace/view";
import type { ActionContext } from "../request/action-context.js";
import { defaultLayout, nameOf } from "./layouts.js";
import { NO_OPTIONS, type RenderOptions } from "./options.js";
import { shareFields, shareLocals } from "./shared-promises.js";
import { helperSets } from "./view-helpers.js";
import { RequestHost } from "./view-host.js";

const WITHOUT_LAYOUT: ReadonlySet<string | undefined> = new Set(["inline", "html", "plain", "text", "body", "update"]);

/** The formats in which to look for templates, best first. A script's request also takes HTML. */
function formatsFor({ chosenFormat, environment, request }: ActionContext): readonly string[] {
  const formats = chosenFormat === undefined ? request.formats : [chosenFormat];
  if (formats.length === 1 && formats[0] === ANY_FORMAT) return environment.anyFormats;
  if (formats.length === 1) return formats[0] === "js" ? ["js", "html"] : formats;
  return formats.flatMap((format) => (format === ANY_FORMAT ? environment.anyFormats : format));
}

export function lookupFor(context: ActionContext): Lookup {
  const { environment, definition, request, locale } = context;
  const formats = formatsFor(context);
  return environment.engine.lookup({ prefixes: definition.prefixes, formats, variants: request.variant, locale });
}

function layoutFor(context: ActionContext, isRequired: boolean, format: string, lookup: Lookup): string | false {
  const name = defaultLayout(context, format, lookup);
  if (name !== false || !isRequired) return name;
  throw new ArgumentError(
    `render was given layout: true, but ${context.definition.path} has no layout for ${format}. ` +
      `Create layouts/application.${format}.ets, or name a layout.`,
  );
}

/** `layout` is `true` when the controller must have one, and `undefined` when it may. */
export function pageContext(context: ActionContext, layout: boolean | undefined): PageContext {
  const { actionDefinition, controller, definition, request, locale } = context;
  shareFields(controller);
  return {
    prefixes: definition.prefixes,
    formats: formatsFor(context),
    variants: request.variant,
    locale,
    assigns: controller,
    helpers: helperSets.for(actionDefinition),
    host: new RequestHost(context),
    layoutFor: layout === false ? undefined : (format, lookup) => layoutFor(context, layout === true, format, lookup),
  };
}

/** As in Rails, a controller's partial layouts live in `layouts/`; those beside the partial are found too. */
function partialLayout(context: ActionContext, layout: string | boolean): string | false {
  if (layout === true) throw new ArgumentError("A partial's layout must be the name of another partial, not true.");
  return layout && lookupFor(context).find(`layouts/${layout}`, true) ? `layouts/${layout}` : layout;
}

function viewOptionsOf(context: ActionContext, mode: string | undefined, options: RenderOptions): ViewOptions {
  const view: Record<string, unknown> = {};
  for (const key in options) {
    const value: unknown = options[key as keyof RenderOptions];
    if (RENDER_OPTIONS.has(key) && (value !== undefined || key === mode || key === "collection")) view[key] = value;
  }
  if (mode === undefined || mode === "action") view.template = options.action ?? context.action;
  else if (mode === "text") view.plain = options.text;
  else if (mode === "update") Object.assign(view, { renderable: pageUpdate(options.update!), formats: "turbo_stream" });
  if (options.locals) view.locals = shareLocals(options.locals);
  return view;
}

/** Finds what the options name, and its layout. */
export function findPage(context: ActionContext, mode: string | undefined, options: RenderOptions): Page {
  const { engine } = context.environment;
  if (options === NO_OPTIONS) return engine.page({ template: context.action }, pageContext(context, undefined));
  const view = viewOptionsOf(context, mode, options);
  const given = options.layout === null ? false : options.layout;
  const layout = given === true ? given : (nameOf(given, context.controller) ?? undefined);
  if (mode === "partial") view.layout = partialLayout(context, layout ?? false);
  else view.layout = layout === true ? undefined : layout;
  const wantsDefault = layout === true || (layout === undefined && !WITHOUT_LAYOUT.has(mode) && undefined);
  return engine.page(view, pageContext(context, wantsDefault));
}

/** How a render chose its page's layout, so that a cached view can choose in the same way. */
export function layoutChoiceOf(
  page: Page,
  mode: string | undefined,
  { layout }: RenderOptions,
): string | boolean | undefined {
  if (mode === "partial") return false;
  if (layout === true || (layout === undefined && !WITHOUT_LAYOUT.has(mode))) return layout;
  return page.layout?.name ?? false;
}
