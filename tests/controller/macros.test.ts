import { Controller, html } from "millrace";
import { expect, it } from "vitest";
import { startActions } from "../support/actions.js";
import { startApp } from "../support/app.js";

it("lets a subclass add and skip callbacks without changing its parent", async () => {
  class ParentController extends Controller {
    static {
      this.beforeAction("first");
    }
    steps: string[] = [];
    show() {
      this.render({ json: this.steps });
    }
    protected first() {
      this.steps.push("first");
    }
  }
  class ChildController extends ParentController {
    static {
      this.skipBeforeAction("first", { if: ({ params }) => params.has("skip") });
      this.prependBeforeAction((controller) => controller.steps.push("child"));
    }
  }
  const { fetch } = await startApp({
    routes(r) {
      r.get("/parent", ParentController, "show");
      r.get("/child", ChildController, "show");
    },
  });
  const answers = await Promise.all(
    ["/parent?skip", "/child", "/child?skip"].map(async (path) => (await fetch(path)).json()),
  );
  expect(answers).toEqual([["first"], ["child", "first"], ["child"]]);
});

it("rescues an error by the class of its cause, from a template too", async () => {
  class Missing extends Error {}
  const { run } = await startActions({
    declare: (klass) => klass.rescueFrom(Missing, (c, error) => c.render({ plain: error.message, status: 404 })),
  });
  const fail = () => Promise.reject(new Missing("gone"));
  expect(await run((c) => c.render({ inline: "<%= await fail() %>", locals: { fail } }))).toMatchObject({
    status: 404,
    body: "gone",
  });
});

it("limits the rate for each key", async () => {
  const { run } = await startActions({
    declare: (klass) => klass.rateLimit({ to: 2, within: "1h", by: (c) => c.params.get("user") }),
  });
  const statuses = [];
  for (const user of "aaab") statuses.push((await run(() => {}, { path: `/?user=${user}` })).status);
  expect(statuses).toEqual([204, 204, 429, 204]);
});

it("offers templates an app's helpers and chosen methods, and no others", async () => {
  class PagesController extends Controller {
    static {
      this.helper({ badge: (text: string) => html`<b>${text}</b>` });
      this.helperMethod("visitor");
    }
    show() {
      this.render({ inline: "<%= badge(visitor()) %> <%= typeof hidden %>" });
    }
    protected visitor() {
      return this.params.get("name");
    }
    protected hidden() {}
  }
  const { fetch } = await startApp({ routes: (r) => r.root(PagesController, "show") });
  expect(await (await fetch("/?name=<")).text()).toBe("<b>&lt;</b> undefined");
});

it("sends a content security policy with a new nonce each time, which a controller can change", async () => {
  const { run } = await startActions({
    contentSecurityPolicy: { defaultSrc: "self", scriptSrc: ["self", "nonce"] },
    declare: (klass) => klass.contentSecurityPolicy({ defaultSrc: "none" }),
  });
  const show = () => run((c) => c.render({ inline: "<%= contentSecurityPolicyNonce() %>" }));
  const [one, two] = [await show(), await show()];
  expect(one.headers["content-security-policy"]).toBe(`default-src 'none'; script-src 'self' 'nonce-${one.body}'`);
  expect(two.body).not.toBe(one.body);
});

it("treats only routed methods of the app's own as actions", async () => {
  class PostsController extends Controller {}
  const { fetch } = await startApp({ routes: (r) => r.resources("posts", PostsController) });
  expect((await fetch("/posts")).status).toBe(404);
});

it("keeps a visitor's text out of headers", async () => {
  const reply = await (await startActions()).run((c) => c.redirectTo("/a\r\nx-injected: 1"));
  expect(reply.headers).not.toHaveProperty("x-injected");
  expect(reply.status).toBe(302);
});
