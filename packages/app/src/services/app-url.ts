import { ConfigurationError } from "../config/checks.js";
import type { ServiceHost } from "./service.js";

/** Where visitors reach the app. */
export interface AppAddress {
  readonly protocol: "http" | "https";
  /** With its port. */
  readonly host: string;
  /** Empty, or a prefix such as `/shop`. */
  readonly basePath: string;
}

function parsed(text: string, source: string): AppAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.search + url.hash + url.username === "") {
    return {
      protocol: url.protocol === "https:" ? "https" : "http",
      host: url.host,
      basePath: url.pathname.replace(/\/$/, ""),
    };
  }
  throw new ConfigurationError(`${source} must be the app's address, such as "https://shop.example.com".`);
}

/**
 * The address for URLs made outside a request: `APP_URL`, or else `defaultUrlOptions`. Never a request's Host,
 * which its sender chooses. Only production can be without one.
 */
export function appAddressOf({ env, environment }: ServiceHost): AppAddress | undefined {
  const variable = process.env.APP_URL?.trim();
  if (variable) return parsed(variable, "APP_URL");
  const { host, protocol, port, scriptName = "" } = environment.defaultUrlOptions ?? {};
  if (host) {
    const origin = host.includes("://") ? host : `${(protocol ?? "http").replace(/:.*/, "")}://${host}`;
    return parsed(`${origin.replace(/\/$/, "")}${port ? `:${port}` : ""}${scriptName}`, "defaultUrlOptions.host");
  }
  if (env === "production") return undefined;
  if (env === "test") return { protocol: "http", host: "localhost", basePath: "" };
  // `millrace dev` holds the port, and tells the app where that is.
  return parsed(process.env.MILLRACE_DEV_URL ?? `http://127.0.0.1:${process.env.PORT || 3000}`, "PORT");
}
