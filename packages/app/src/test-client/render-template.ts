import type { DetachedRenderContext } from "@millrace/controller";
import type { App } from "../create-app.js";

/** The options of `renderTemplate`. */
export interface RenderTemplateOptions extends DetachedRenderContext {
  /** The template's locals. */
  locals?: Record<string, unknown>;
}

/** Renders one template, such as `posts/show` or the partial `posts/_post`, without its layout. */
export function renderTemplate(
  app: App,
  name: string,
  { locals, ...context }: RenderTemplateOptions = {},
): Promise<string> {
  const partial = name.replace(/(^|\/)_(?=[^/]*$)/, "$1");
  return app.render(partial === name ? { template: name, layout: false, locals } : { partial, locals }, context);
}
