import { Controller, Model, Params } from "millrace";
import { createTestClient } from "millrace/testing";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { startApp } from "../support/app.js";

class Line extends Model.with({ id: "integer", note: "string" }) {
  static schema = z.object({ note: z.string().min(1) });
}

class Order extends Model.with({
  id: "integer",
  title: "string",
  notes: "string",
  count: "integer",
  price: "decimal",
  isPaid: { type: "boolean", default: false },
  sizes: ["integer"],
  dueOn: "date",
  bornOn: "date",
  opens: "time",
  sentAt: "datetime",
  seenAt: "datetime",
  receipt: "file",
  lines: [Line],
}) {
  static schema = z.object({ title: z.string().trim().min(3), count: z.number().max(9, "is too many").nullable() });
}

const FORM = `<%= formWith({ model: this.order, url: "/", method: "post" }, (f) => { %>
  <%= this.order.errors.fullMessages.join("|") %>
  <%= f.textField("title") %><%= f.textArea("notes") %><%= f.numberField("count") %><%= f.textField("price") %>
  <%= f.checkBox("isPaid") %><%= f.select("sizes", [1, 2, 3], {}, { multiple: true }) %>
  <%= f.dateField("dueOn") %><%= f.dateSelect("bornOn", { startYear: 2030, endYear: 2032, includeBlank: true }) %><%= f.timeField("opens") %>
  <%= f.datetimeField("sentAt") %><%= f.datetimeSelect("seenAt", { startYear: 2030, endYear: 2032, includeBlank: true }) %>
  <%= f.fileField("receipt") %>
  <%= f.fieldsFor("lines", (line) => { %><%= line.textField("note") %><%= line.checkBox("_destroy") %><% }) %>
<% }) %>`;

const VALUES = {
  title: `<a> & "b"`,
  notes: "\r\nfirst\r\nsecond",
  count: 7,
  price: "19.90",
  isPaid: true,
  sizes: [1, 3],
  dueOn: "2031-04-09",
  bornOn: "2031-02-28",
  opens: "09:30",
  sentAt: new Date("2031-07-01T02:30:15Z"),
  seenAt: new Date("2031-01-01T02:30:00Z"),
};

async function openForm(timeZone = "UTC") {
  const received: Order[] = [];
  const lines = () => [
    { id: 5, note: "five" },
    { id: 6, note: "six" },
  ];
  class OrdersController extends Controller {
    static {
      this.beforeAction((controller) => Object.assign(controller, { timeZone }));
    }
    order = new Order({ ...VALUES, lines: lines() });
    edit() {}
    async update() {
      await new Promise(setImmediate);
      const names = [...Object.keys(VALUES).filter((name) => name !== "sizes"), "receipt"];
      const fields = this.params.expect({
        order: [...names, { sizes: [], lines_attributes: [["id", "note", "_destroy"]] }],
      });
      this.order = new Order({ isPaid: true, sizes: [2], lines: lines() }).assign(fields);
      received.push(this.order);
      this.render("edit", { status: (await this.order.isValid()) ? 200 : 422 });
    }
  }
  const { app } = await startApp({
    templates: { "orders/edit.html.ets": FORM },
    routes(r) {
      r.root(OrdersController, "edit");
      r.post("/", OrdersController, "update");
    },
  });
  return { page: await createTestClient(app).get("/"), received };
}

describe("a form", () => {
  it.each(["UTC", "America/Los_Angeles", "Asia/Kolkata"])(
    "gives back the values that it showed, in %s",
    async (timeZone) => {
      const { page, received } = await openForm(timeZone);
      expect((await page.submit()).status).toBe(200);
      expect(received[0]).toMatchObject({
        ...VALUES,
        receipt: null,
        lines: [
          { id: 5, note: "five" },
          { id: 6, note: "six" },
        ],
      });
    },
  );

  it("sends an unchecked box, an empty selection, nested changes and a file", async () => {
    const { page, received } = await openForm();
    const lines_attributes = { 0: { note: "changed" }, 1: { _destroy: true } };
    await page.submit({
      order: { isPaid: false, sizes: [], dueOn: "", receipt: new File(["abc"], "r.txt"), lines_attributes },
    });
    expect(received[0]).toMatchObject({
      isPaid: false,
      sizes: [],
      dueOn: null,
      receipt: { originalFilename: "r.txt", size: 3 },
    });
    expect(received[0]!.lines.map((line) => [line.note, line.isMarkedForDestruction])).toEqual([
      ["changed", false],
      ["six", true],
    ]);
  });

  it("is shown again with what was typed, and its errors", async () => {
    const { page } = await openForm();
    const again = await page.submit({
      order: { title: " a ", count: "12", price: "a <lot>", "bornOn(3i)": "31", lines_attributes: { 0: { note: "" } } },
    });
    expect(again.text).toContain(
      "Title is too short (minimum is 3 characters)|Count is too many|Price is not a number|Born on is not a valid date|Lines note can&#39;t be blank",
    );
    for (const kept of ['value=" a "', 'value="a &lt;lot&gt;"']) expect(again.text).toContain(kept);
    expect(again.text).toMatch(/<option (?=[^>]*selected)[^>]*value="31"/);
  });
});

describe("a model", () => {
  it("has a name, an id and a cache key", () => {
    const order = new Order({ id: "7" });
    expect([new Order().persisted, order.persisted, order.toParam(), order.cacheKey]).toEqual([
      false,
      true,
      "7",
      "orders/7",
    ]);
  });

  it("forgets a bad value once the attribute is set", async () => {
    const order = new Order({ title: " abc ", count: "x" });
    expect(await order.isValid()).toBe(false);
    order.count = 2;
    expect([await order.isValid(), order.title, order.valueBeforeTypeCast("count")]).toEqual([true, "abc", 2]);
  });

  it.each([
    [() => new Order({ titel: "a" }), /Order has no attribute "titel". Did you mean "title"/],
    [() => new Order(new Params({ title: "a" })), /params.expect/],
    [() => new Order({ lines_attributes: [{ id: "9", note: "theirs" }] }), /no record with the id "9"/],
    [() => Model.with({ errors: "string" }), /member of every model/],
    [() => Model.with({ a: "strng" as any }), /Did you mean "string"/],
  ])("refuses mistake %#", (mistake, message) => {
    expect(mistake).toThrow(message);
  });
});
