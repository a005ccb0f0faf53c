import { expect, it } from "vitest";
import { gate } from "../support/gate.js";
import { FOOT, HEAD, servePage } from "./support.js";

const WORK = 'A<% push("!"); await this.held.opened %>B';
const partials = { box: "[<%= yield %>]", work: WORK, twice: "<%= yield %><%= yield %>" };
const templates = { "layouts/box.html.ets": partials.box, "pages/work.html.ets": WORK };
const action = (c) => c.render({ stream: !c.params.has("whole") });

it.each([
  '<%= render({ partial: "work", layout: "box" }) %>',
  '<%= render({ partial: "work", layout: "box", collection: [1] }) %>',
  '<%= render({ template: "pages/work", layout: "box" }) %>',
  `<%= render({ layout: "box" }, async () => { %>${WORK}<% }) %>`,
  `<%= render("box", async () => { %>${WORK}<% }) %>`,
])("pushes from inside %s", async (view) => {
  const held = gate();
  const page = await servePage({ view, partials, templates, action, fields: { held } });
  const reply = await page.open();
  expect(await reply.until("!")).toBe(`${HEAD}[A!`);
  held.open();
  expect((await reply.finished()).body).toBe(`${HEAD}[A!B]${FOOT}`);
  expect((await page.get({}, "?whole")).body).toBe(`${HEAD}[AB]${FOOT}`);
});

it.each([
  ['<%= render({ partial: "quick", layout: "twice" }) %>', "ABAB"],
  ['<%= render("twice", () => { %>A<% flush() %>B<% }) %>', "ABAB"],
  ['<%= render("box", () => tag.i(() => { %>A<% flush() %>B<% })) %>', "[<i>AB</i>]"],
  ['<%= render({ partial: "titled", layout: "heading" }) %>', "T:AB"],
])("keeps the bytes of %s", async (view, expected) => {
  const quick = "A<% flush() %>B";
  const more = { quick, titled: `<% contentFor("t", "T") %>${quick}`, heading: '<%= yield("t") %>:<%= yield %>' };
  const page = await servePage({ view, partials: { ...partials, ...more } });
  expect((await page.get()).body).toBe(HEAD + expected + FOOT);
});

it("sends the layout's head ahead of the view with autoflush", async () => {
  const page = await servePage({
    view: "<%= response.headersSent ?? response.isCommitted %>",
    streaming: { autoflush: 0 },
  });
  expect((await page.get()).body).toBe(`${HEAD}true${FOOT}`);
});

it.each([
  ["before it waits", "<% turboPageRequiresReload(); await this.held.opened %>", true],
  ["after it has waited", "<% await this.held.opened; turboPageRequiresReload() %>", false],
])("takes a Turbo tag into the head from a view %s", async (_, view, isEarly) => {
  const held = gate();
  const reply = await (
    await servePage({ layout: '<head><%= yield("head") %></head><%= yield %>', view, fields: { held } })
  ).open();
  await reply.until(isEarly ? "</head>" : "<head>");
  held.open();
  expect((await reply.finished()).body).toBe('<head><meta name="turbo-visit-control" content="reload"></head>');
});
