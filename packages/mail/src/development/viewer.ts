import { appAddressOf, SERVICE_PREFIX, type ServiceHost } from "@millrace/app";
import type { Request, Response } from "@millrace/http";
import type { MailMessage, Transport } from "../message.js";
import { Mailbox } from "./mailbox.js";
import { type Entry, indexPage, messagePage } from "./pages.js";
import { loadPreviews } from "./previews.js";

const PATH = `${SERVICE_PREFIX}mail`;

/** Takes development's mails in place of a server, and shows them and the previews in the browser. */
export class Viewer implements Transport {
  readonly #host: ServiceHost;
  readonly #mailbox: Mailbox;

  constructor(host: ServiceHost) {
    this.#host = host;
    this.#mailbox = new Mailbox(host.root);
  }

  async send(message: MailMessage): Promise<undefined> {
    const id = await this.#mailbox.add(message);
    const { protocol, host, basePath } = appAddressOf(this.#host)!;
    this.#host.logger.info(`Read the mail at ${protocol}://${host}${basePath}${PATH}/delivered/${id}`);
  }

  async serve(request: Request, response: Response, rest: string): Promise<boolean> {
    const page = request.isGet || request.isHead ? await this.#pageAt(rest, request.basePath + PATH) : undefined;
    if (page === undefined) return false;
    response.contentType = "html";
    response.noStore();
    await response.send(page);
    return true;
  }

  async #pageAt(path: string, home: string): Promise<string | undefined> {
    if (path === "" || path === "/") return this.#index(home);
    const [, kind, name = ""] = /^\/(delivered|previews)\/(.+)$/.exec(path) ?? [];
    const message = await (kind === "previews"
      ? (await loadPreviews(this.#host)).get(name)?.()
      : this.#mailbox.find(name));
    return message && messagePage(message, home);
  }

  async #index(home: string): Promise<string> {
    const delivered: Entry[] = [];
    for (const id of await this.#mailbox.ids()) {
      const message = await this.#mailbox.find(id);
      const time = new Date(Number.parseInt(id, 10)).toLocaleString();
      if (message)
        delivered.push({
          href: `${home}/delivered/${id}`,
          title: message.subject,
          note: `${message.to.join(", ")}, ${time}`,
        });
    }
    const names = [...(await loadPreviews(this.#host)).keys()];
    return indexPage(
      delivered,
      names.map((title) => ({ href: `${home}/previews/${title}`, title, note: "" })),
    );
  }
}
