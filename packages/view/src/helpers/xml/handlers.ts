import { andThen } from "@millrace/support";
import { parseModule } from "../../compiler/ast.js";
import { SyntaxProblem } from "../../compiler/syntax-problem.js";
import type { TemplateFunction, TemplateHandler, TemplateSource } from "../../lookup/handlers.js";
import { h, mapMarkup } from "../../markup/index.js";
import { XmlDocument } from "./document.js";
import type { XmlTemplate } from "./types.js";

function compileInline(source: TemplateSource): TemplateFunction {
  const script = source.compileScript();
  return (view, locals) => {
    const document = new XmlDocument(view);
    return mapMarkup(h(script(view, { ...locals, xml: document.builder })), () => document.finish());
  };
}

/**
 * A module is compiled as a template is, and not imported, so that it needs no loader, reloads on change and
 * reports errors at its own lines. Its default export becomes an assignment of the same length.
 */
function asScript(text: string): string {
  const exported = parseModule(text).program.body.find(({ type }) => type === "ExportDefaultDeclaration");
  const start = exported?.start ?? text.search(/^export\s+default\b/m);
  if (start === -1) throw new SyntaxProblem("A builder template needs a default export: (xml, view) => { … }.", 0);
  const rest = text.slice(start).replace(/^export(\s+)default/, "$module$1.main=");
  return `${text.slice(0, start)}${rest}\n;$module.run();`;
}

function compileModule(source: TemplateSource): TemplateFunction {
  const script = source.compileScript(asScript(source.text));
  return (view, locals) => {
    const document = new XmlDocument(view);
    let running: unknown;
    const $module = {
      main: undefined as XmlTemplate | undefined,
      run(): void {
        running = this.main!.call(view.assigns, document.builder, view, locals);
      },
    };
    return mapMarkup(h(script(view, { $module })), () => andThen(running, () => document.finish()));
  };
}

export const builderHandlers: Readonly<Record<string, TemplateHandler>> = {
  builder: { format: "xml", compile: compileInline },
  ts: { format: "xml", compile: compileModule },
};
