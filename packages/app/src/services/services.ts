import type { Request, Response } from "@millrace/http";
import type { MaybePromise } from "@millrace/support";
import type { HelperModule } from "@millrace/view";
import { assertList, ConfigurationError } from "../config/checks.js";
import { definitionOf, SERVICE_PREFIX, type Service, type ServiceHooks, type ServiceHost } from "./service.js";

/** One app's services, and the calls that go to all of them. */
export class Services {
  readonly #services = new Map<string, Service>();
  readonly #hooks = new Map<string, ServiceHooks>();

  constructor(services: readonly Service[] = []) {
    assertList(services, "services", "a service, such as the result of createJobs", (each) => !!definitionOf(each));
    for (const service of services) {
      if (this.#services.has(service.serviceName)) {
        throw new ConfigurationError(`services lists ${service.serviceName} twice. Keep one.`);
      }
      this.#services.set(service.serviceName, service);
    }
  }

  get helpers(): HelperModule[] {
    return [...this.#services.values()].flatMap((service) => definitionOf(service)!.helpers ?? []);
  }

  named(name: string): Service | undefined {
    return this.#services.get(name);
  }

  attach(host: ServiceHost): void {
    for (const [name, service] of this.#services) this.#hooks.set(name, definitionOf(service)!.attach(host));
    for (const hooks of this.#hooks.values()) hooks.link?.();
  }

  /** Tells whether a service has answered. */
  serve(request: Request, response: Response): MaybePromise<boolean> {
    if (this.#hooks.size === 0 || !request.pathInfo.startsWith(SERVICE_PREFIX)) return false;
    const [, name, rest] = /^([^/]*)(.*)$/s.exec(request.pathInfo.slice(SERVICE_PREFIX.length))!;
    return this.#hooks.get(name!)?.serve?.(request, response, rest!) ?? false;
  }

  /** Adds the services' fields to a request's log line. */
  describe(request: Request, line: object): void {
    for (const hooks of this.#hooks.values()) Object.assign(line, hooks.logFields?.(request));
  }

  async start(): Promise<void> {
    for (const hooks of this.#hooks.values()) await hooks.start?.();
  }

  stop(): void {
    for (const hooks of this.#hooks.values()) hooks.stop?.();
  }

  async drain(): Promise<void> {
    for (const hooks of this.#hooks.values()) await hooks.drain?.();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#hooks.values()].map((hooks) => hooks.close?.()));
  }
}
