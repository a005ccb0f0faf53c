import { Controller } from "millrace";
import { expect, onTestFinished, test, vi } from "vitest";
import { startApp, TEST_SECRET } from "../../support/app.js";
import { modelsOn } from "./models.js";

export function inAnApp(journal: any) {
  async function serve(act: (this: any, models: any) => unknown, templates = {}, options = {}) {
    const { database, recordOf } = journal.another();
    const models = modelsOn({ ...journal, recordOf });
    class PagesController extends Controller {
      static {
        this.stream();
      }
      index() {
        return act.call(this, models);
      }
    }
    const routes = (r: any) => r.root(PagesController, "index");
    return { ...models, ...(await startApp({ routes, templates, services: [database], ...options })) };
  }

  test("50 partials make one statement for their posts, and the log says so", async () => {
    const { Post, fetch, requestLog, logs } = await serve(
      function ({ Comment }) {
        this.comments = Comment.all();
      },
      {
        "pages/index.html.ets": '<%= render({ partial: "comment", collection: this.comments }) %>',
        "pages/_comment.html.ets": "<%= (await comment.post).title %>,",
      },
    );
    const titles = Array.from({ length: 50 }, (_, index) => `P${index}`);
    for (const title of titles) await Post.create({ title, comments_attributes: [{ body: "Good" }] });
    expect(await (await fetch("/")).text()).toBe(`${titles},`);
    const line = await requestLog();
    expect(line).toMatchObject({ queries: 2, queryMs: expect.any(Number) });
    expect(logs.filter((each: any) => each.requestId === line.requestId && each.msg.startsWith("select"))).toHaveLength(
      2,
    );
    expect(JSON.stringify(logs)).not.toContain("P49");
  });

  test("page links keep the query, name the current page and are translated", async () => {
    const { Tag, fetch } = await serve(
      function ({ Tag }) {
        this.tags = Tag.paginate({ page: this.params.get("page"), perPage: 1 });
      },
      { "pages/index.html.ets": "<%= paginate(this.tags, { window: 1 }) %>" },
      { files: { "config/locales/en.yml": "en:\n  pagination:\n    next: Onward\n" } },
    );
    expect(await (await fetch("/")).text()).toBe("");
    for (let count = 0; count < 9; count++) await Tag.create({ name: "sea" });
    const html = await (await fetch("/?q=a%26b&page=5&by[]=x")).text();
    expect([...html.matchAll(/>([^<]+)</g)].map(([, text]) => text).join(" ")).toBe("Previous 1 … 4 5 6 … 9 Onward");
    expect(html).toContain('<nav class="pagination" aria-label="Pagination">');
    expect(html).toContain('<a href="?q=a%26b&amp;by[]=x&amp;page=5" aria-label="Page 5" aria-current="page">5</a>');
  });

  test("params cannot choose a column or an operator", async () => {
    const { Tag, fetch } = await serve(async function ({ Tag }) {
      this.render({ json: await Tag.where(this.params.get("all") ?? { name: this.params.get("name") }).count() });
    });
    await Tag.create({ name: "sea" });
    const answers = ["name=sea", "", "name[ne]=x", "name[]=sea", "all[name]=sea"].map(async (query) => {
      const response = await fetch(`/?${query}`);
      return response.ok ? response.json() : response.status;
    });
    expect(await Promise.all(answers)).toEqual([1, 0, 0, 400, 500]);
  });

  test.each([
    ['form.collectionCheckBoxes("tagIds", this.tags, "id", "name")'],
    ['form.collectionCheckBoxes("tags", this.tags, "id", "name", {}, { class: "a" }, (each) => each.checkBox())'],
    ['form.collectionSelect("tagIds", this.tags, "id", "name", { multiple: true })'],
    ['form.select("tagIds", this.tags.map((tag) => [tag.name, tag.id]), {}, { multiple: true })'],
    ['this.tags.map((tag) => form.checkBox("tagIds", { multiple: true }, tag.id, null))'],
  ])("%s shows the tags that are stored, or that were chosen since", async (control) => {
    const { Post, Tag, fetch } = await serve(
      async function ({ Post, Tag }) {
        this.tags = await Tag.all();
        this.post = this.params.get("new") ? new Post() : await Post.first();
        if (this.params.get("tag")) await this.post.update({ title: null, tagIds: ["", this.params.get("tag")] });
      },
      { "pages/index.html.ets": `<%= formWith({ model: this.post, url: "/" }, (form) => ${control}) %>` },
    );
    const [sea, sky, sand] = [
      await Tag.create({ name: "a" }),
      await Tag.create({ name: "b" }),
      await Tag.create({ name: "c" }),
    ];
    await Post.createOrThrow({ title: "Tides", tags: [sea, sand] });
    const chosenAt = async (path: string) =>
      (await (await fetch(path)).text())
        .match(/<(?:input|option)[^>]*>/g)!
        .flatMap((tag: string) => (/checked|selected/.test(tag) ? Number(/value="(\d+)"/.exec(tag)![1]) : []));

    expect(await chosenAt("/")).toEqual([sea.id, sand.id]);
    expect(await chosenAt(`/?tag=${sky.id}`)).toEqual([sky.id]);
    expect(await chosenAt("/?new=1")).toEqual([]);
    expect(await chosenAt(`/?new=1&tag=${sky.id}`)).toEqual([sky.id]);
  });

  test("a loop over a query that was not awaited says so", async () => {
    const { fetch, reported } = await serve(
      function ({ Tag }) {
        this.model = Tag;
      },
      { "pages/index.html.ets": "<% for (const tag of this.model.all()) { %><% } %>" },
    );
    await (await fetch("/")).text();
    expect(reported[0]?.message).toContain("await it first");
  });

  test("a commit callback that throws leaves the record saved, and the others run", async () => {
    const { Tag } = modelsOn(journal);
    const ran: string[] = [];
    Tag.afterCreateCommit(
      () => Promise.reject(new Error("first")),
      (tag: any) => ran.push(tag.name),
    );
    await expect(Tag.create({ name: "sea" })).rejects.toThrow("first");
    expect([ran, await Tag.count()]).toEqual([["sea"], 1]);
  });

  test("fieldsFor names an association's records as nested attributes", async () => {
    const { Post, fetch } = await serve(
      async function ({ Post }) {
        this.post = await Post.first();
      },
      {
        "pages/index.html.ets": `<%= formWith({ model: this.post, url: "/" }, async (form) => { %>
        <%= form.fieldsFor("comments", await this.post.comments, (fields) => { %><%= fields.textField("body") %><% }) %><% }) %>`,
      },
    );
    await Post.create({ title: "Tides", comments_attributes: [{ body: "Good" }] });
    expect((await (await fetch("/")).text()).match(/post\[[^"]+/g)).toEqual([
      "post[comments_attributes][0][body]",
      "post[comments_attributes][0][id]",
    ]);
  });

  test("a token is tied to a purpose, a time and a state, and survives a new secret", async () => {
    const authorsUnder = async (secret: string[]) => {
      const { Author } = await serve(() => {}, {}, { secret });
      Author.generatesTokenFor("reset", { expiresIn: "15m" }, (author: any) => author.secret);
      Author.generatesTokenFor("unsubscribe");
      return Author;
    };
    const Author = await authorsUnder([TEST_SECRET]);
    const author = await Author.create({ name: "Ada", secret: "first" });
    const token = author.generateTokenFor("reset");
    const Rotated = await authorsUnder(["f".repeat(64), TEST_SECRET]);
    expect((await Rotated.findByTokenFor("reset", token)).id).toBe(author.id);
    expect(await (await authorsUnder(["f".repeat(64)])).findByTokenFor("reset", token)).toBeUndefined();
    for (const [purpose, given] of [
      ["unsubscribe", token],
      ["reset", token.slice(1)],
      ["reset", undefined],
      ["reset", [token]],
    ]) {
      expect(await Author.findByTokenFor(purpose, given)).toBeUndefined();
    }
    onTestFinished(() => void vi.useRealTimers());
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 17 * 60_000 });
    expect(await Author.findByTokenFor("reset", token)).toBeUndefined();
    vi.useRealTimers();
    await author.update({ secret: "second" });
    expect(await Author.findByTokenFor("reset", token)).toBeUndefined();
  });
}
