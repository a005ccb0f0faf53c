import { join } from "node:path";
import { Readable } from "node:stream";
import { Controller, createApp, defineRoutes, record } from "millrace";
import { renderTemplate } from "millrace/testing";
import { describe, expect, it } from "vitest";
import { startActions } from "../support/actions.js";
import { folderWith } from "../support/folder.js";

const templates = {
  "pages/edit.html.ets": "edit",
  "pages/edit.html+phone.ets": "small",
  "pages/edit.json.ets": "{}",
  "books/edit.html.ets": "book",
  "posts/_post.html.ets": "#<%= post.id %>",
};

async function* pieces() {
  yield "a";
  yield Buffer.from("b");
}

describe("render", () => {
  it.each([
    [["edit"], "edit", "text/html"],
    [["books/edit"], "book", "text/html"],
    [["edit.html.ets"], "edit", "text/html"],
    [[{ action: "edit", formats: "json" }], "{}", "application/json"],
    [[{ action: "edit", variants: "phone" }], "small", "text/html"],
    [[record("Post", { id: 3 })], "#3", "text/html"],
    [[{ text: "<" }], "<", "text/plain"],
    [[{ html: "<" }], "&lt;", "text/html"],
    [[{ body: Buffer.from("é"), contentType: "text" }], "é", "text/plain"],
    [[{ body: Readable.from(["a", "b"]) }], "ab", "text/plain"],
    [[{ body: pieces(), contentType: "csv" }], "ab", "text/csv"],
    [[{ nothing: true }], "", "text/plain"],
    [[{ renderable: { renderIn: () => "<" } }], "&lt;", "text/html"],
    [[{ inline: "xml.p('<')", type: "builder" }], "<p>&lt;</p>\n", "application/xml"],
    [
      [{ update: (page) => page.remove("a") }],
      '<turbo-stream action="remove" target="a"></turbo-stream>',
      "text/vnd.turbo-stream.html",
    ],
  ])("case %#: gives %j as %s", async (args, body, type) => {
    const reply = await (await startActions({ templates })).run((c: any) => c.render(...args));
    expect([reply.status, reply.body, reply.headers["content-type"]]).toEqual([200, body, `${type}; charset=utf-8`]);
  });

  it("writes an object as XML", async () => {
    const xml = record("LineItem", { id: 1, dueOn: null, tags: ["a&b"], "odd key": true });
    const { body } = await (await startActions()).run((c) => c.render({ xml }));
    expect(body.replace(/\n */g, "")).toBe(
      '<?xml version="1.0" encoding="UTF-8"?><line-item><id type="integer">1</id><due-on nil="true"/>' +
        '<tags type="array"><tag>a&amp;b</tag></tags><entry key="odd key" type="boolean">true</entry></line-item>',
    );
  });

  it.each([
    [(c) => c.render({ jsno: 1 }), /Did you mean "json"/],
    [(c) => c.render({ json: 1, status: "notFund" }), /notFound|not_found/],
    [(c) => c.render({ json: 1, plain: "a" }), /json.*plain|plain.*json/],
    [(c) => c.render(c.params.get("options")), /params/],
    [(c) => c.redirectTo(c.params.get("options")), /params/],
    [(c) => c.render({ json: 1, callback: "alert(1)//" }), /callback/],
    [(c) => [c.head(204), c.render({ plain: "a" })], /already had its answer/],
    [(c) => c.redirectTo("//elsewhere.example/"), /allowOtherHost/],
    [(c) => c.redirectTo("/\\elsewhere.example/"), /allowOtherHost|^$/],
  ])("refuses mistake %#", async (action, message) => {
    const reply = await (await startActions()).run(action, {
      path: "/?options[inline]=x&options[host]=elsewhere.example",
    });
    expect(reply.error?.message ?? "").toMatch(message);
    expect(reply.headers.location ?? "").not.toMatch(/^(https?:)?[/\\]{2}elsewhere/);
  });

  it("lets no name leave the view paths", async () => {
    const { run, reported } = await startActions({
      files: { "secret.html.ets": "secret", "app/views/a.html.ets": "" },
    });
    expect((await run((c) => c.render({ template: "../../secret" }))).status).toBe(500);
    expect(reported[0]?.name).toBe("MissingTemplate");
  });
});

describe("sendFile", () => {
  const send = async (headers = {}, name = "a.txt") => {
    const folder = folderWith({ "a.txt": "0123456789" });
    return (await startActions()).run((c) => c.sendFile(join(folder, name), { filename: 'é "1".txt' }), { headers });
  };

  it.each([
    ["bytes=2-4", 206, "234", "bytes 2-4/10"],
    ["bytes=-3", 206, "789", "bytes 7-9/10"],
    ["bytes=20-", 416, "", "bytes */10"],
  ])("answers the range %s", async (range, status, body, contentRange) => {
    expect(await send({ range })).toMatchObject({ status, body, headers: { "content-range": contentRange } });
  });

  it("sends all of a file that has changed, under a safely written name", async () => {
    const reply = await send({ range: "bytes=2-4", "if-range": '"old"' });
    expect(reply.body).toBe("0123456789");
    expect(reply.headers["content-disposition"]).toContain("filename*=UTF-8''%C3%A9%20%221%22.txt");
  });

  it("gives an error page for a file that is missing", async () => {
    expect((await send({}, "none.txt")).headers).not.toHaveProperty("content-disposition");
  });
});

it("renders one template in a test", async () => {
  class PagesController extends Controller {}
  const app = createApp({ env: "test", routes: defineRoutes(() => {}), views: { templates } });
  expect(await renderTemplate(app, "posts/_post", { locals: { post: { id: 7 } } })).toBe("#7");
  expect(await renderTemplate(app, "edit", { controller: PagesController })).toBe("edit");
});
