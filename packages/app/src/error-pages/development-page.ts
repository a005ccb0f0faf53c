import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { RouteInfo } from "@millrace/router";
import { toError } from "@millrace/support";
import { escapeHtml, TemplateError } from "@millrace/view";
import { type Frame, framesOf, type Location, sourceAround } from "./stack-frames.js";
import { DEVELOPMENT_PAGE_STYLES } from "./styles.js";

export interface ErrorDetails {
  error: Error;
  status: number;
  root: string;
  /** Facts about the request, already filtered. Empty ones are left out. */
  request: Record<string, string | undefined>;
  /** The route table, when no route matched. */
  routes: readonly RouteInfo[] | undefined;
}

const MOST_CAUSES = 8;

const section = (title: string, body: string): string => (body === "" ? "" : `<h2>${title}</h2>${body}`);
const card = (body: string): string => `<div class="card">${body}</div>`;
const reasonOf = (error: Error): string => String(error instanceof TemplateError ? error.reason : error.message);

function shortPlace(place: string, root: string): string {
  const path = place.startsWith("file:///") ? fileURLToPath(place) : place;
  const inside = isAbsolute(path) ? relative(root, path) : path;
  return escapeHtml(inside.startsWith("..") ? path : inside);
}

const placeOf = ({ file, line, column }: Location, root: string): string =>
  shortPlace(`${file}:${line}:${column}`, root);

function causesOf(error: Error): Error[] {
  const causes: Error[] = [];
  for (let each = error; each.cause !== undefined && causes.length < MOST_CAUSES; ) {
    if (!(each.cause instanceof Error)) return causes;
    each = each.cause;
    causes.push(each);
  }
  return error instanceof AggregateError ? [...error.errors.slice(0, MOST_CAUSES).map(toError), ...causes] : causes;
}

/** `excerpt` stands in for a template that has no file. */
function sourceCard(location: Location, root: string, excerpt = ""): string {
  const lines = (isAbsolute(location.file) ? sourceAround(location) : []).map(({ number, text }) => {
    const tag = number === location.line ? "mark" : "span";
    return `<${tag}><i>${number}</i>${escapeHtml(text)}</${tag}>`;
  });
  if (lines.length === 0 && excerpt === "") return "";
  const source =
    lines.length > 0
      ? `<pre class="source">${lines.join("")}</pre>`
      : `<pre class="padded">${escapeHtml(excerpt)}</pre>`;
  return card(`<div class="file">${placeOf(location, root)}</div>${source}`);
}

function frameList(frames: Frame[], root: string): string {
  const items = frames.map(({ name, place }) => `<li>${shortPlace(place, root)} <span>${escapeHtml(name)}</span></li>`);
  return items.length === 0 ? "" : `<ol class="frames">${items.join("")}</ol>`;
}

function stackOf(error: Error, root: string): string {
  const frames = framesOf(error);
  const own = frames.filter((frame) => frame.location);
  if (own.length === frames.length) return frameList(own, root);
  const summary = `<summary>All ${frames.length} frames</summary>`;
  return `${frameList(own, root)}<details>${summary}${frameList(frames, root)}</details>`;
}

function templateSections(error: TemplateError, root: string): string {
  const chain = [error, ...error.chain].map(
    (location, index) => `<li>${index === 0 ? "" : "<span>rendered from</span> "}${placeOf(location, root)}</li>`,
  );
  return (
    section("Template", sourceCard(error, root, error.excerpt)) +
    section("Chain of templates", error.chain.length === 0 ? "" : card(`<ol class="frames">${chain.join("")}</ol>`))
  );
}

function causeCard(cause: Error, root: string): string {
  const heading = `<h3>${escapeHtml(String(cause.name))}</h3><p class="message">${escapeHtml(reasonOf(cause))}</p>`;
  return card(`<div class="padded">${heading}</div>${stackOf(cause, root)}`);
}

function codeSections(error: Error, root: string): string {
  // What a template threw has the stack worth reading; its wrapper was made by the engine.
  const thrown = error instanceof TemplateError && error.cause instanceof Error ? error.cause : error;
  const location = framesOf(thrown).find((frame) => frame.location)?.location;
  const isInTemplate = error instanceof TemplateError && (!location || /\.ets$/.test(location.file));
  const stack = stackOf(thrown, root);
  return (
    (error instanceof TemplateError ? templateSections(error, root) : "") +
    section("Source", location && !isInTemplate ? sourceCard(location, root) : "") +
    section("Stack", stack && card(stack)) +
    section(
      "Caused by",
      causesOf(thrown).reduce((cards, cause) => cards + causeCard(cause, root), ""),
    )
  );
}

function routeTable(routes: readonly RouteInfo[]): string {
  if (routes.length === 0) return card(`<p class="padded">There are no routes yet. Add one in config/routes.ts.</p>`);
  const rows = routes.map(({ name, verbs, pattern, endpoint }) => {
    let target = "handler";
    if (endpoint.kind === "action") target = `${endpoint.controllerPath}#${endpoint.action}`;
    else if (endpoint.kind === "redirect") target = endpoint.description;
    const cells = [name ? `${name}Path` : "", verbs.join(" ") || "any", pattern, target];
    return `<tr>${cells.map((cell) => `<td>${escapeHtml(cell)}</td>`).join("")}</tr>`;
  });
  const head = ["Helper", "Method", "Path", "Goes to"].map((title) => `<th scope="col">${title}</th>`).join("");
  return card(`<table><thead><tr>${head}</tr></thead><tbody>${rows.join("")}</tbody></table>`);
}

function requestTable(request: ErrorDetails["request"]): string {
  const rows = Object.entries(request).map(([name, value]) =>
    value ? `<tr><th scope="row">${name}</th><td><pre>${escapeHtml(value)}</pre></td></tr>` : "",
  );
  return card(`<table>${rows.join("")}</table>`);
}

/** The page that a developer sees. It uses no template, so it works whatever is broken. */
export function developmentPage({ error, status, root, request, routes }: ErrorDetails): string {
  const name = escapeHtml(String(error.name));
  const kind =
    error instanceof TemplateError && error.cause instanceof Error ? ` · ${escapeHtml(error.cause.name)}` : "";
  const [headline = "", ...details] = reasonOf(error).split("\n").map(escapeHtml);
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: ${headline}</title>
<link rel="icon" href="data:,">
<style>${DEVELOPMENT_PAGE_STYLES}</style>
</head>
<body>
<header>
<h1>${name}${kind}</h1>
<p class="message">${headline}</p>
${details.length > 0 ? `<pre class="details">${details.join("\n")}</pre>` : ""}
<p class="soft">${status} · <code>${escapeHtml(request.Request ?? "")}</code></p>
</header>
<main>
${routes ? section("Routes, in the order they are tried", routeTable(routes)) : codeSections(error, root)}
${section("Request", requestTable(request))}
</main>
</body>
</html>
`;
}
