import { Controller, defineRoutes, record } from "millrace";
import { createJobs } from "millrace/jobs";
import { createMail, DeliveryError, type MailOptions, UndeliverableError } from "millrace/mail";
import { afterEach, describe, expect, it, vi } from "vitest";
import { startApp, type TestAppOptions } from "../support/app.js";
import { startSmtp } from "../support/smtp.js";

const TEMPLATES = {
  "layouts/mailer.html.ets": "<main><%= yield %></main>",
  "layouts/mailer.text.ets": "<%= yield %>\n-- Shop",
  "order_mailer/shipped.html.ets": `<%= shout(t(".hello", { name: this.name })) %> <%= linkTo("See", this.order) %>`,
  "order_mailer/shipped.text.ets": `<%= t(".hello", { name: this.name }) %> <%= orderPath(this.order) %>`,
  "order_mailer/receipt.html.ets": `<%= imageTag(attachments.get("logo.png").url) %><%= imageTag("seal.png") %>`,
};
const FILES = {
  "app/assets/seal.png": "seal",
  "config/locales/all.yml": `en: { order_mailer: { shipped: { subject: On its way, hello: "Hello %{name}" } } }
de: { order_mailer: { shipped: { subject: Unterwegs, hello: "Grüß dich %{name}" } } }`,
};

async function shop({ url, ...options }: Partial<TestAppOptions> & { url?: string } = {}) {
  const [mail, jobs] = [createMail({ url }), createJobs()];
  class ApplicationMailer extends mail.Mailer {
    static {
      this.default({ from: "Shop <shop@example.com>", headers: { "X-Shop": "1" } });
      this.helper({ shout: (text: string) => `${text}!` });
    }
  }
  class OrderMailer extends ApplicationMailer {
    declare params: { locale?: string };
    name = "";
    order = record("Order", { id: 4 });
    shipped(name: string) {
      this.name = name;
      if (this.params.locale) this.locale = this.params.locale;
      this.mail({ to: { name, address: "ann@example.com" } });
    }
    receipt() {
      this.attachments.set("../März\r\n.csv", "/etc/hostname");
      this.attachments.set("logo.png", Uint8Array.of(1, 2, 3), { inline: true });
      this.mail({ to: "ann@example.com" });
    }
    plain(options: MailOptions) {
      this.mail({ body: "Hello", ...options });
    }
    nothing() {}
    forgotten() {
      this.mail({ to: "ann@example.com" });
    }
  }
  class OrdersController extends Controller {
    async show() {
      this.locale = "de";
      await OrderMailer.with().shipped("Ann").deliverLater();
      this.head("ok");
    }
  }
  const routes = defineRoutes((r) => r.resources("orders", OrdersController, { only: ["show"] }));
  const site = await startApp({ routes, templates: TEMPLATES, files: FILES, services: [mail, jobs], ...options });
  return {
    ...site,
    mail,
    jobs,
    OrderMailer,
    send: (given: MailOptions) => OrderMailer.with().plain(given).deliverNow(),
  };
}

afterEach(() => void vi.unstubAllEnvs());

describe("a mailer", () => {
  it("renders both parts in their layouts, escaping only the HTML, with full URLs", async () => {
    vi.stubEnv("APP_URL", "https://example.com/shop/");
    const { mail, OrderMailer } = await shop();
    await OrderMailer.with().shipped("<Ann>").deliverNow();
    expect(mail.deliveries).toMatchObject([
      {
        from: "shop@example.com",
        to: ["ann@example.com"],
        subject: "On its way",
        headers: { "X-Shop": "1" },
        html: '<main>Hello &lt;Ann&gt;! <a href="https://example.com/shop/orders/4">See</a></main>',
        text: "Hello <Ann> https://example.com/shop/orders/4\n-- Shop",
      },
    ]);
  });

  it("speaks the locale that its action chooses", async () => {
    const { OrderMailer } = await shop();
    const message = await OrderMailer.with({ locale: "de" }).shipped("Ann").message();
    expect(message).toMatchObject({ subject: "Unterwegs", text: expect.stringContaining("Grüß dich Ann") });
  });

  it("keeps the locale that its class gives in a field", async () => {
    const { OrderMailer } = await shop();
    class GermanMailer extends OrderMailer {
      override locale = "de";
    }
    expect((await GermanMailer.with().shipped("Ann").message())?.text).toContain("Grüß dich Ann");
  });

  it("takes a request's locale into the job, and never its Host", async () => {
    const { fetch, mail, jobs } = await shop({ trustProxy: true, defaultUrlOptions: { host: "shop.example.com" } });
    await fetch("/orders/4", { headers: { "x-forwarded-host": "stranger.example" } });
    expect([mail.deliveries.length, jobs.enqueued.length]).toEqual([0, 1]);
    await jobs.performEnqueued();
    expect(mail.deliveries[0]!.text).toBe("Grüß dich Ann http://shop.example.com/orders/4\n-- Shop");
  });

  it("sends nothing when its action does not call mail, and names a missing template", async () => {
    const { mail, OrderMailer } = await shop();
    await OrderMailer.with().nothing().deliverNow();
    await expect(OrderMailer.with().forgotten().deliverNow()).rejects.toThrow(
      "app/views/order_mailer/forgotten.html.ets",
    );
    expect(mail.deliveries).toEqual([]);
  });

  it.each([
    [{ to: "a@example.com\r\nBcc: b@example.com" }, "one address"],
    [{ to: "a@example.com, b@example.com" }, "one address"],
    [{ to: "a@example.com;b@example.com" }, "one address"],
    [{ to: "a@example.com", cc: { address: "b@example.com\n" } }, "one address"],
    [{ to: "a@example.com", from: "shop@example.com\u0085x" }, "one address"],
    [{ to: null }, "must be an address"],
    [{ to: [] }, "no recipient"],
    [{ to: "a@example.com", headers: { Bcc: "b@example.com" } }, "options of their own"],
    [{ to: "a@example.com", headers: { "X\nBcc": "b@example.com" } }, "cannot be given the header"],
    [{ too: "a@example.com" }, 'Did you mean "to"'],
  ])("refuses %j", async (options, message) => {
    await expect((await shop()).send(options as MailOptions)).rejects.toThrow(message);
  });

  it("says what is missing from the app", async () => {
    const mail = createMail();
    class NoteMailer extends mail.Mailer {
      note() {}
    }
    expect(() => NoteMailer.with().note()).toThrow("createApp({ services: [mail] })");
    await startApp({ routes: () => {}, services: [mail] });
    await expect(NoteMailer.with().note().deliverLater()).rejects.toThrow("needs jobs");
  });
});

describe("production", () => {
  const production = (url?: string) =>
    shop({ env: "production", url, defaultUrlOptions: { host: "https://example.com" } });

  it("keeps line breaks and brackets in a subject, name or header from adding anything", async () => {
    const smtp = await startSmtp();
    const { send } = await production(smtp.url);
    const extra = "\r\nBcc: eve@example.com";
    await send({
      to: [`Ann <eve@example.com>, ${extra} <ann@example.com>`, { name: `"Bo"${extra}`, address: "bo@example.com" }],
      bcc: "audit@example.com",
      subject: `Grüße${extra}`,
      headers: { "X-Note": `a${extra}` },
    });
    const { recipients, mail } = await smtp.arrival();
    expect(recipients).toEqual(["ann@example.com", "bo@example.com", "audit@example.com"]);
    expect(mail.subject).toBe("Grüße Bcc: eve@example.com");
    expect(mail.headers.get("x-note")).toBe("a Bcc: eve@example.com");
    expect(mail.headers.has("bcc")).toBe(false);
  });

  it("lets no other field rename the sender", async () => {
    const smtp = await startSmtp();
    const { send } = await production(smtp.url);
    const replyTo = { name: "Your bank", address: "shop@example.com" };
    await send({ to: "ann@example.com", replyTo });
    await send({ to: "ann@example.com", replyTo, from: "shop@example.com" });
    await smtp.arrival(1);
    expect(smtp.received.map(({ mail }) => mail.from?.value[0]?.name)).toEqual(["Shop", ""]);
  });

  it("sends files as they are, and shows pictures from the mail and from the app", async () => {
    const smtp = await startSmtp();
    await (await production(smtp.url)).OrderMailer.with().receipt().deliverNow();
    const { attachments, html } = (await smtp.arrival()).mail;
    const [logo, sheet] = ["image/png", "text/csv"].map(
      (type) => attachments.find(({ contentType }) => contentType === type)!,
    );
    expect([sheet!.filename, String(sheet!.content), [...logo!.content]]).toEqual([
      ".._März .csv",
      "/etc/hostname",
      [1, 2, 3],
    ]);
    expect(html).toContain(`src="cid:${logo!.cid}"`);
    expect(html).toContain('src="https://example.com/assets/seal.png"');
  });

  it("sends what was queued before it closes, and tries a busy server again", async () => {
    let attempts = 0;
    const smtp = await startSmtp(() => (++attempts === 1 ? 451 : undefined));
    const { fetch, app, logs, reported } = await production(smtp.url);
    await fetch("/orders/4");
    await vi.waitFor(() => expect(logs.some((line) => line.retryInMs)).toBe(true), 5000);
    await app.close();
    expect(smtp.received.map(({ mail }) => mail.subject)).toEqual(["Unterwegs"]);
    expect(reported).toEqual([]);
    expect(JSON.stringify(logs)).not.toContain("ann@example.com");
  });

  it("tries again for those recipients alone whom the server put off, and reports those it refused", async () => {
    let isBusy = true;
    const smtp = await startSmtp((address) => {
      if (address === "gone@example.com") return 550;
      return isBusy && address.startsWith("Ann@") ? 451 : undefined;
    });
    const { OrderMailer, app, logs, reported } = await production(smtp.url);
    await OrderMailer.with()
      .plain({ to: ["Ann@Bücher.example", "gone@example.com"], bcc: "audit@example.com" })
      .deliverLater();
    await vi.waitFor(() => expect(logs.some((line) => line.retryInMs)).toBe(true), 5000);
    isBusy = false;
    await app.close();
    expect(smtp.received.map(({ recipients }) => recipients)).toEqual([["audit@example.com"], ["Ann@bücher.example"]]);
    expect(smtp.received[1]!.mail.to).toEqual(smtp.received[0]!.mail.to);
    expect(reported).toEqual([expect.any(UndeliverableError)]);
    expect(JSON.stringify(logs)).not.toMatch(/Ann@|gone@/);
  });

  it("reports the recipients whom deliverNow did not reach", async () => {
    const smtp = await startSmtp((address) => (address === "ann@example.com" ? 451 : undefined));
    const { send, reported } = await production(smtp.url);
    await send({ to: "ann@example.com", bcc: "audit@example.com" });
    expect(reported.map(({ message }) => message)).toEqual([expect.stringContaining("put off 1 of its recipients")]);
  });

  it.each([
    ["no password", (url: string) => url.replace(/shop:.*@/, "")],
    ["encryption that the server lacks", (url: string) => `${url}?requireTLS=true`],
  ])("does not give a mail up for a URL with %s", async (_name, changed) => {
    const { send } = await production(changed((await startSmtp()).url));
    const error = await send({ to: "a@example.com" }).catch((each) => each);
    expect([error.constructor, error.message]).toEqual([DeliveryError, expect.stringContaining("Check SMTP_URL")]);
  });

  it("tells a refusal from a fault, and shows no password", async () => {
    const smtp = await startSmtp(() => 550);
    await expect((await production(smtp.url)).send({ to: "a@example.com" })).rejects.toThrow(UndeliverableError);
    const error = await (await production(smtp.url.replace("p%40ss", "hunter2")))
      .send({ to: "a@example.com" })
      .catch((each) => each);
    expect([error.constructor, /SMTP_URL/.test(error.message), /hunter2/.test(error.stack)]).toEqual([
      DeliveryError,
      true,
      false,
    ]);
  });

  it("names the variable that is missing, at start and at delivery", async () => {
    const { send, OrderMailer, logs, fetch, reported } = await shop({ env: "production" });
    expect(logs.map(({ msg }) => /SMTP_URL|APP_URL/.exec(msg)?.[0])).toEqual(["SMTP_URL", "APP_URL"]);
    await expect(send({ to: "a@example.com" })).rejects.toThrow("Set SMTP_URL");
    await expect(OrderMailer.with().shipped("Ann").message()).rejects.toThrow("Set APP_URL");
    expect((await fetch("/orders/4")).status).toBe(200);
    await vi.waitFor(() => expect(reported).toHaveLength(1));
    expect((await fetch("/millrace/mail")).status).toBe(404);
  });
});

it("shows development's mails and previews in the browser, and sends none", async () => {
  const smtp = await startSmtp();
  const preview = "export class OrderMailerPreview { shipped() { return globalThis.previewed(); } }";
  const files = { ...FILES, "app/mailers/previews/order-mailer-preview.mjs": preview };
  const { OrderMailer, fetch, logs } = await shop({ env: "development", url: smtp.url, files });
  vi.stubGlobal("previewed", () => OrderMailer.with({ locale: "de" }).shipped("Sample"));
  await OrderMailer.with().shipped("<script>").deliverNow();

  const links = [...(await (await fetch("/millrace/mail")).text()).matchAll(/href="(.+?)"/g)].map(([, href]) => href!);
  expect(logs.some(({ msg }) => msg.endsWith(links[0]))).toBe(true);
  const [delivered, previewed] = await Promise.all(links.map(async (link) => (await fetch(link)).text()));
  expect(delivered).toContain("Hello &lt;script&gt; http://127.0.0.1:3000/orders/4");
  expect(delivered).not.toContain("<script>");
  expect(previewed).toContain("<h1>Unterwegs</h1>");
  expect((await fetch("/millrace/mail/delivered/..%2Flocal-secret.txt")).status).toBe(404);
  expect(smtp.received).toEqual([]);
});
