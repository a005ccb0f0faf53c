import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { connect } from "node:net";
import { Controller, raw, record } from "millrace";
import { createLive, type LiveOptions } from "millrace/live";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { TestAppOptions } from "../support/app.js";
import { chromiumPath } from "../support/browser.js";
import { gate } from "../support/gate.js";
import { redisProgram, startRedis } from "../support/redis.js";
import { startRelay } from "../support/relay.js";
import { startTurboApp, useBrowser } from "./support.js";

const newProfile = useBrowser();
const post = (id: number) => record("Post", { id });
const comment = (id: number, body = `c${id}`) => record("Comment", { id, body });
const portOf = (url: string) => Number(new URL(url).port);

async function blog(liveOptions: LiveOptions = {}, options: Partial<TestAppOptions> = {}) {
  const live = createLive(liveOptions);
  const state = { title: "Post", held: undefined as Promise<void> | undefined };
  class ApplicationController extends Controller {
    static {
      this.stream();
      this.helperMethod("who");
    }
    who() {
      return this.session.get("name") ?? "nobody";
    }
  }
  class PostsController extends ApplicationController {
    state = state;
    post = post(Number(this.params.get("id")));
    show() {}
    async update() {
      this.session.set("name", "Ann");
      await live.broadcastAppendTo(this.post, { target: "comments", partial: "posts/private" });
      await live.broadcastRefreshTo(this.post);
      this.head("noContent");
    }
  }
  const site = await startTurboApp({
    routes: (r) => r.resources("posts", PostsController, { only: ["show", "update"] }),
    services: [live],
    templates: {
      "posts/show.html.ets": `<%= turboStreamFrom(this.post) %><%= turboStreamFrom("all") %><%= this.state.title %>
        <%= linkTo("", "/posts/2", { id: "next" }) %><% await this.state.held %><div id="comments"></div>`,
      "posts/_private.html.ets":
        '<%= who() %><%= buttonTo("Like", "/posts/1") %><%= javascriptTag("", { nonce: true }) %>',
      "posts/_card.html.ets": '<p id="card"><%= turboStreamFrom("card") %><%= text %></p>',
      "posts/_signed.html.ets": "<%= this.user.name %>",
      "comments/_comment.html.ets": '<p id="<%= domId(comment) %>"><%= comment.body %></p>',
    },
    ...options,
  });
  const tokenOf = async (id: number) => /token="(.+?)"/.exec(await (await site.fetch(`/posts/${id}`)).text())![1]!;

  /** Connects as a page does, and collects the events. */
  async function listen(fields: Record<string, string | number>) {
    const body = new URLSearchParams(fields as Record<string, string>);
    const response = await site.fetch("/millrace/live", { method: "POST", body });
    const connection = { response, text: "", isEnded: false };
    void (async () => {
      for await (const piece of response.body!.pipeThrough(new TextDecoderStream())) connection.text += piece;
    })()
      .catch(() => {})
      .finally(() => Object.assign(connection, { isEnded: true }));
    const events = () =>
      connection.text
        .split("\n\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line.slice(5)));
    const bodies = () => events().flatMap(({ html }) => /c\d+/.exec(html ?? "")?.[0] ?? []);
    if (response.ok) await vi.waitFor(() => expect(events().length).toBeGreaterThan(1));
    const gets = (...expected: string[]) => vi.waitFor(() => expect(bodies()).toEqual(expected), 10_000);
    return Object.assign(connection, { events, gets });
  }
  return {
    ...site,
    live,
    state,
    tokenOf,
    listen,
    add: (id: number, to = 1) => live.broadcastAppendTo(post(to), { partial: comment(id) }),
  };
}

describe("a broadcast", () => {
  it("has Rails' actions and default targets", async () => {
    const { live } = await blog();
    const [stream, one] = [post(1), comment(1, "<b>")];
    await live.broadcastPrependTo(stream, { partial: one });
    await live.broadcastReplaceTo(stream, { partial: one, method: "morph" });
    await live.broadcastUpdateTo(stream, { targets: ".count", html: "<3" });
    await live.broadcastAfterTo(stream, { target: one, html: raw("<hr>") });
    await live.broadcastRemoveTo(stream, { target: one });
    await live.broadcastActionTo(stream, { action: "flash", target: "top" });
    await live.broadcastRefreshTo(stream);
    const partial = '<template><p id="comment_1">&lt;b&gt;</p></template>';
    expect(
      live.broadcastsTo(stream).map((html) => html.slice("<turbo-stream ".length, -"</turbo-stream>".length)),
    ).toEqual([
      `action="prepend" target="comments">${partial}`,
      `action="replace" target="comment_1" method="morph">${partial}`,
      'action="update" targets=".count"><template>&lt;3</template>',
      'action="after" target="comment_1"><template><hr></template>',
      'action="remove" target="comment_1">',
      'action="flash" target="top"><template></template>',
      'action="refresh">',
    ]);
  });

  it("holds nothing of the visitor who caused it, but the id of the request that need not refresh", async () => {
    const { live, fetch } = await blog();
    await fetch("/posts/1", {
      method: "PATCH",
      headers: { "sec-fetch-site": "same-origin", "x-turbo-request-id": "r-1" },
    });
    const [appended, refresh] = live.broadcastsTo(post(1));
    expect(appended).toContain("nobody<form");
    expect(appended).not.toMatch(/token|nonce/);
    expect(refresh).toContain('request-id="r-1"');
  });

  it("sees nothing that an app keeps for the visitor in AsyncLocalStorage", async () => {
    const { live } = await blog();
    const visitor = new AsyncLocalStorage<string>();
    const body = { toString: () => visitor.getStore() ?? "nobody" };
    await visitor.run("Ann", () => live.broadcastAppendTo("all", { partial: record("Comment", { id: 1, body }) }));
    expect(live.broadcastsTo("all")).toEqual([expect.stringContaining("nobody")]);
  });

  it("says why a partial cannot read the visitor", async () => {
    const { live } = await blog();
    await expect(live.broadcastAppendTo("all", { target: "a", partial: "posts/signed" })).rejects.toThrow(
      /_signed\.html\.ets:1:.*\nThis is a broadcast/,
    );
  });

  it("refuses a stream, target or size that it cannot use, and keeps text from naming a record", async () => {
    const { live } = await blog();
    const html = { target: "x", html: "x" };
    await expect(live.broadcastAppendTo(undefined as never, html)).rejects.toThrow("not by undefined");
    await expect(live.broadcastAppendTo(record("Post", {}), html)).rejects.toThrow("saved records");
    await expect(live.broadcastAppendTo(Promise.resolve(1), html)).rejects.toThrow("Await it");
    await expect(live.broadcastAppendTo("all", { html: "x" })).rejects.toThrow("needs a target");
    await expect(live.broadcastAppendTo("all", { ...html, local: {} } as never)).rejects.toThrow('Did you mean "local');
    await expect(live.broadcastAppendTo("all", { ...html, html: "x".repeat(600_000) })).rejects.toThrow("512 KB");
    await live.broadcastAppendTo("Post/1", html);
    await live.broadcastAppendTo("a:b", html);
    expect([live.broadcastsTo(post(1)), live.broadcastsTo("a", "b")]).toEqual([[], []]);
  });
});

describe("a connection", () => {
  it("gets only the streams that it has tokens for, uncompressed", async () => {
    const { listen, tokenOf, add } = await blog();
    const token = await tokenOf(1);
    const forged = token.replace(/~[\w-]+~/, `~${Buffer.from('"Post/2"').toString("base64url")}~`);
    expect((await listen({ tokens: forged })).response.status).toBe(403);
    expect((await listen({ tokens: "x,".repeat(3000) })).response.status).toBe(400);
    const page = await listen({ tokens: `${forged},${token}` });
    await add(1, 2);
    await add(2, 1);
    await page.gets("c2");
    expect(page.response.headers.get("content-encoding")).toBeNull();
    expect(page.response.headers.get("connection")).toBe("close");
  });

  it("gets what it missed, or learns that too much is gone", async () => {
    const { listen, tokenOf, add } = await blog();
    const tokens = await tokenOf(1);
    const since = (await listen({ tokens })).events().at(-1).at;
    await add(1);
    await add(2);
    const returned = await listen({ tokens, since });
    await returned.gets("c1", "c2");
    expect(returned.events()[0].from).toBeLessThanOrEqual(since);
    for (let id = 3; id < 1003; id++) await add(id, 2);
    expect((await listen({ tokens, since })).events()[0].from).toBeGreaterThan(since);
  });

  it("is dropped when it does not read, while others go on", async () => {
    const { url, live, listen, tokenOf, logs, add } = await blog();
    const tokens = await tokenOf(1);
    const idle = connect(portOf(url), "127.0.0.1").on("error", () => {});
    onTestFinished(() => void idle.destroy());
    idle.write(`GET /millrace/live?tokens=${tokens} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
    await once(idle, "readable");
    const isDropped = () => logs.some(({ msg }) => msg.includes("was dropped"));
    for (let count = 0; count < 200 && !isDropped(); count++) {
      await live.broadcastAppendTo(post(1), { target: "x", html: "x".repeat(400_000) });
    }
    expect(isDropped()).toBe(true);
    const reader = await listen({ tokens });
    await add(1);
    await reader.gets("c1");
    expect(JSON.stringify(logs)).not.toContain(tokens);
  });

  it("is refused past the limit, and does not hold up a shutdown", async () => {
    const { app, listen, tokenOf, logs } = await blog({ maxConnections: 1 }, { timeouts: { shutdown: "1m" } });
    const tokens = await tokenOf(1);
    const page = await listen({ tokens });
    expect((await listen({ tokens })).response.status).toBe(503);
    await app.close();
    await vi.waitFor(() => expect(page.isEnded).toBe(true));
    expect(logs.filter(({ level }) => level >= 40)).toEqual([]);
  });
});

describe.skipIf(!redisProgram)("through Redis", () => {
  async function machines() {
    const redis = await startRedis();
    onTestFinished(redis.close);
    const relay = await startRelay(redis.port);
    const machine = (url = redis.url) => blog({ url }, { env: "production" });
    return {
      redis,
      relay,
      machine,
      sender: await machine(),
      receiver: await machine(`redis://127.0.0.1:${relay.port}`),
    };
  }

  it("reaches another machine, across a dropped connection and a deploy", async () => {
    const { redis, relay, machine, sender, receiver } = await machines();
    const tokens = await sender.tokenOf(1);
    const page = await receiver.listen({ tokens });
    await sender.add(1);
    await page.gets("c1");
    relay.leadTo(undefined);
    relay.cut();
    await sender.add(2);
    relay.leadTo(redis.port);
    await page.gets("c1", "c2");

    const since = page.events().at(-1).at;
    await receiver.app.close();
    await sender.add(3);
    const returned = await (await machine()).listen({ tokens, since });
    await returned.gets("c3");
    expect(returned.events()[0].from).toBeLessThanOrEqual(since);
  });

  it("reports a broadcast that is lost, and fails nothing", async () => {
    const { redis, sender } = await machines();
    await redis.stop();
    await sender.add(1);
    expect(sender.reported).toHaveLength(1);
    expect((await sender.listen({ tokens: await sender.tokenOf(1) })).response.status).toBe(503);
  });
});

describe.runIf(chromiumPath)("in Chromium", () => {
  const CONNECTED = 'document.querySelectorAll("millrace-stream-source[connected]").length';

  it("keeps ten tabs live on one connection, whichever of them closes", async () => {
    const { url, add, logs, app } = await blog();
    const { open, errors } = await newProfile();
    const tabs = [];
    for (let count = 0; count < 10; count++) tabs.push(await open(`${url}/posts/${1 + (count % 2)}`));
    for (const tab of tabs) await tab.is(CONNECTED, 2);
    await add(1, 1);
    await add(2, 2);
    for (const [at, tab] of tabs.entries()) await tab.shows(`Post c${1 + (at % 2)}`);
    await tabs.pop()!.page.close();
    await add(3, 1);
    await add(4, 2);
    // The new leader connects afresh as each tab answers, so the count is only settled when all are live.
    for (const [at, tab] of tabs.entries()) await tab.shows(at % 2 ? "Post c2 c4" : "Post c1 c3");
    expect(errors).toEqual([]);
    await app.close();
    expect(
      logs.filter(({ path, outcome, status }) => path === "/millrace/live" && status === 200 && outcome === "complete"),
    ).toHaveLength(1);
  }, 60_000);

  it("catches up after a lost connection, a streamed visit and the back button", async () => {
    const { url, live, state } = await blog();
    const say = (id: number, text: string) =>
      live.broadcastAppendTo(post(id), { target: "comments", html: ` ${text}` });
    const relay = await startRelay(portOf(url));
    const { page, is, shows } = await (await newProfile()).open(`http://127.0.0.1:${relay.port}/posts/1`);
    await is(CONNECTED, 2);
    await say(1, "one");
    await shows("Post one");
    relay.cut();
    await say(1, "two");
    await shows("Post one two");

    const held = gate();
    Object.assign(state, { title: "Second", held: held.opened });
    await page.dispatchEvent("#next", "click");
    await shows("Second");
    await page.waitForTimeout(500);
    await say(2, "early");
    await say(1, "three");
    held.open();
    await shows("Second early");
    await page.goBack();
    await shows("Post one two three");
  });

  it("applies each broadcast once, when one replaces the element that follows its stream", async () => {
    const { url, live } = await blog();
    const card = (text: string) => ({ partial: "posts/card", locals: { text } });
    const { page, is, shows } = await (await newProfile()).open(`${url}/posts/1`);
    await is(CONNECTED, 2);
    await page.evaluate('addEventListener("turbo:before-stream-render", ({ target }) => seen.push(target.action))');
    await live.broadcastAppendTo("all", { target: "comments", ...card("one") });
    await is(CONNECTED, 3);
    await live.broadcastReplaceTo("card", { target: "card", ...card("two") });
    await live.broadcastAppendTo("card", { target: "card", html: " more" });
    await shows("Post two more");
    await is(CONNECTED, 3);
    await live.broadcastPrependTo("card", { target: "card", html: "last " });
    await shows("Post last two more");
    await is("seen", ["append", "replace", "append", "prepend"]);
  });

  it("refreshes when the server has restarted and cannot say what was missed", async () => {
    const first = await blog();
    const relay = await startRelay(portOf(first.url));
    const { is, shows } = await (await newProfile()).open(`http://127.0.0.1:${relay.port}/posts/1`);
    await is(CONNECTED, 2);
    const second = await blog();
    second.state.title = "Changed";
    relay.leadTo(portOf(second.url));
    await first.app.close();
    await shows("Changed");
    await is(CONNECTED, 2);
    await second.add(1);
    await shows("Changed c1");
    await is("loads", 2);
  });
});
