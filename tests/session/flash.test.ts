import type { Controller } from "millrace";
import { describe, expect, it } from "vitest";
import { startActions } from "../support/actions.js";

const messages = (c: Controller) => c.flash.toObject();
const both = { notice: "Hi", alert: "Oh" };

async function visitorWithMessages() {
  const ann = (await startActions()).visitor();
  await ann.run((c) => c.redirectTo("/", both));
  return ann;
}

describe("the flash", () => {
  it("is shown once, and then its cookie goes", async () => {
    const ann = await visitorWithMessages();
    expect((await ann.run(messages)).value).toEqual(both);
    expect(ann.jar.header).toBe("");
  });

  it("waits through requests that do not touch it", async () => {
    const ann = await visitorWithMessages();
    expect((await ann.run((c) => c.render({ json: {} }), { path: "/status.json" })).setCookies).toEqual([]);
    await ann.run((c) => c.session.set("polled", true));
    expect((await ann.run(messages)).value).toEqual(both);
  });

  it.each<[string, (c: Controller) => void, object, object]>([
    ["keep", (c) => c.flash.keep(), both, both],
    ["keep one", (c) => c.flash.keep("alert"), both, { alert: "Oh" }],
    ["keep an absent key", (c) => c.flash.keep("other"), both, {}],
    ["keep, then discard one", (c) => [c.flash.keep(), c.flash.discard("alert")], both, { notice: "Hi" }],
    ["set, then discard", (c) => [c.flash.set("n", 1), c.flash.discard()], { ...both, n: 1 }, {}],
    ["set again", (c) => c.flash.set("notice", "Hi"), both, { notice: "Hi" }],
    ["now", (c) => c.flash.now.set("notice", "Now"), { ...both, notice: "Now" }, {}],
    ["now, then keep", (c) => [c.flash.now.set("n", 1), c.flash.keep("n")], { ...both, n: 1 }, { n: 1 }],
    ["delete", (c) => c.flash.delete("alert"), { notice: "Hi" }, {}],
    ["clear", (c) => c.flash.clear(), {}, {}],
  ])("%s", async (_, change, now, next) => {
    const ann = await visitorWithMessages();
    expect((await ann.run((c) => [change(c), messages(c)])).value[1]).toEqual(now);
    expect((await ann.run(messages)).value).toEqual(next);
    expect((await ann.run(messages)).value).toEqual({});
  });

  it("has notice and alert as properties, and needs no cookie for now", async () => {
    const { run } = await startActions();
    const reply = await run((c) => {
      c.flash.now.alert = "Oh";
      return [c.flash.alert, c.flash.notice, [...c.flash]];
    });
    expect(reply).toMatchObject({ value: ["Oh", undefined, [["alert", "Oh"]]], setCookies: [] });
  });

  it("gives templates its types by name, escaped", async () => {
    const site = await startActions({ declare: (pages) => pages.addFlashTypes("warning") });
    const ann = site.visitor();
    await ann.run((c) => c.redirectTo("/", { notice: "<b>", flash: { warning: "Careful" } }));
    expect((await ann.run((c) => c.render({ inline: "<%= notice %> <%= warning %>" }))).body).toBe("&lt;b&gt; Careful");
  });
});
