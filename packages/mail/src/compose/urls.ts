import { type AppAddress, appAddressOf, type ServiceHost } from "@millrace/app";
import type { RouteHelpers } from "@millrace/router";
import type { ViewRequest } from "@millrace/view";
import { UndeliverableError } from "../message.js";

function addressOf(host: ServiceHost): AppAddress {
  const address = appAddressOf(host);
  if (address) return address;
  throw new UndeliverableError(
    'A link in a mail needs the app\'s address. Set APP_URL, as in "https://shop.example.com".',
  );
}

/** The URL helpers. A path leads nowhere from a mail, so those that would give one give a full URL too. */
export function mailRoutes(host: ServiceHost): RouteHelpers {
  const { routes, defaultUrlOptions = {} } = host.environment;
  const { host: _host, protocol: _protocol, port: _port, ...defaults } = defaultUrlOptions;
  const { basePath, ...origin } = addressOf(host);
  const helpers = routes.helpersFor({ ...origin, defaults: { ...defaults, scriptName: basePath } });
  for (const name of routes.helperNames) {
    const full = name === "pathFor" ? "urlFor" : name.replace(/Path$/, "Url");
    if (full !== name) Reflect.set(helpers, name, Reflect.get(helpers, full));
  }
  return helpers;
}

/** What asset helpers take the host from. */
export function mailRequest(host: ServiceHost): ViewRequest & AppAddress {
  return { method: "GET", path: "/", fullPath: "/", ...addressOf(host) };
}
