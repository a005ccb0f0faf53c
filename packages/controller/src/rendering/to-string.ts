import { ArgumentError } from "@millrace/support";
import type { Exchange } from "../exchange.js";
import { directBody } from "./bodies.js";
import { modeOf, toOptions } from "./options.js";
import { findPage } from "./pages.js";

export async function renderToString(exchange: Exchange, first?: unknown, second?: unknown): Promise<string> {
  const options = toOptions(first, second);
  const mode = modeOf(options, exchange.environment.renderers);
  if (mode === "events" || (typeof options.body === "object" && options.body !== null)) {
    throw new ArgumentError(`renderToString gives text, so it cannot render this ${mode}. Use render.`);
  }
  const direct = mode === undefined ? undefined : directBody(exchange, mode, options);
  if (direct === undefined) return exchange.asPlainText(() => findPage(exchange, mode, options).buffer());
  const body = await direct.body;
  return typeof body === "string" ? body : new TextDecoder().decode(body);
}
