import { expect, test } from "vitest";
import { rowsOf, watchQueries } from "../databases.js";
import { modelsOn, STAMPS } from "./models.js";

export function associations(journal: any) {
  const { Author, Post, Comment, Cover, Tag, Tagging } = modelsOn(journal);
  const bodies = async (query: any) => (await query).map(({ body }: any) => body);
  const postWith = (...texts: string[]) =>
    Post.createOrThrow({ title: "Tides", comments_attributes: texts.map((body) => ({ body })) });

  test("each association takes one statement for a whole list, at any depth", async () => {
    const tag = await Tag.create({ name: "sea" });
    for (const name of ["Ada", "Bo", "Cy"]) {
      const values = { title: name, author: new Author({ name }), tags: [tag], cover_attributes: { color: name } };
      await Post.createOrThrow({ ...values, comments_attributes: [{ body: `${name} 1` }, { body: `${name} 2` }] });
    }
    const statements = watchQueries();
    const lines = [];
    for (const comment of await Comment.all()) {
      const post = await comment.post;
      const [last] = await post.comments.order({ id: "desc" });
      lines.push(
        [
          (await post.author).name,
          (await post.cover).color,
          (await post.tags)[0].name,
          await post.comments.count(),
          await post.tags.count(),
          last.body,
        ].join(),
      );
    }
    expect([lines[0], lines[5]]).toEqual(["Ada,Ada,sea,2,1,Ada 2", "Cy,Cy,sea,2,1,Cy 2"]);
    expect(statements).toHaveLength(8);
  });

  test("first, last and a limit are each owner's own, and still take one statement", async () => {
    const tags = [await Tag.create({ name: "sea" }), await Tag.create({ name: "sky" })];
    await (await postWith("a1", "a2", "a3")).tags.add(...tags);
    await (await postWith("b1")).tags.add(tags[0]);
    await postWith();
    const statements = watchQueries();
    const found = [];
    for (const { comments, tags } of await Post.all()) {
      found.push([
        (await comments.last())?.body,
        await bodies(comments.offset(1)),
        (await tags.last())?.name,
        await tags.exists(),
      ]);
    }
    expect(found).toEqual([
      ["a3", ["a2", "a3"], "sky", true],
      ["b1", [], "sea", true],
      [undefined, [], undefined, false],
    ]);
    expect(statements).toHaveLength(5);
  });

  test("a record that is only chosen is neither validated nor saved again", async () => {
    const { Post, Tag } = modelsOn(journal);
    const tag = await Tag.create({ name: "sea" });
    Tag.beforeValidation((each: any) => expect.unreachable(each.name));
    Tag.beforeSave((each: any) => expect.unreachable(each.name));
    const post = await Post.create({ title: "Tides", tagIds: [tag.id] });
    expect(await post.tags.ids()).toEqual([tag.id]);
  });

  test("a collection that was taken before a reload still belongs to its owner", async () => {
    const post = await postWith();
    const { comments } = post;
    comments.build({ body: "Forgotten" });
    await post.reload();
    comments.build({ body: "Kept" });
    await post.save();
    expect(await bodies(Comment.all())).toEqual(["Kept"]);
  });

  test("a parent whose rows the database protects is refused, not an error", async () => {
    const { id } = await postWith("One");
    const bare = await class Bare extends journal.recordOf(journal.posts) {}.find(id);
    expect([await bare.destroy(), bare.persisted, bare.errors.has("base")]).toEqual([false, true, true]);
  });

  test("emptying a many-to-many leaves the other records", async () => {
    const post = await Post.create({ title: "Tides", tags: [new Tag({ name: "sea" }), new Tag({ name: "sky" })] });
    expect([await post.tags.where({ name: "sea" }).deleteAll(), await post.tags.pluck("name")]).toEqual([1, ["sky"]]);
    expect([await post.tags.destroyAll(), await Tagging.count(), await Tag.count()]).toEqual([1, 0, 2]);
  });

  test("a touch is an update for commit callbacks, unless the record's own save or destroy made it", async () => {
    const { Post, Comment } = modelsOn(journal);
    const seen: string[] = [];
    Post.afterUpdateCommit((post: any) => seen.push(Object.keys(post.savedChanges).join()));
    const post = await Post.create({ title: "Tides", comments_attributes: [{ body: "One" }] });
    await Comment.create({ postId: post.id, body: "Two" });
    await post.destroy();
    expect(seen).toEqual(["updatedAt"]);
  });

  test("more owners than a statement has parameters still load", async () => {
    const time = journal.db.all ? "0" : "now()";
    await rowsOf(
      journal.db,
      `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 33000)
       insert into authors (id, name, created_at, updated_at) select n, cast(n as text), ${time}, ${time} from numbers`,
    );
    await journal.db.insert(journal.posts).values({ ...STAMPS, title: "Last", authorId: 33000 });
    const authors = await Author.all();
    const statements = watchQueries();
    expect([(await authors[0].posts).length, (await authors.at(-1).posts).length, statements.length]).toEqual([
      0, 1, 2,
    ]);
  });

  test("a collection is a query that keeps to its owner, and sees writes", async () => {
    const [post, other] = [await postWith("One"), await postWith("Other")];
    expect(await bodies(post.comments)).toEqual(["One"]);
    expect((await post.comments.create({ body: "Two", postId: other.id })).postId).toBe(post.id);
    await Comment.create({ body: "Three", postId: post.id });
    expect(await bodies(post.comments)).toEqual(["One", "Two", "Three"]);
    const [foreign] = await other.comments;
    await expect(post.comments.find(foreign.id)).rejects.toMatchObject({ status: 404 });
    await post.comments.delete(foreign);
    expect([await post.comments.deleteAll(), await bodies(Comment.all())]).toEqual([3, ["Other"]]);
    expect(await new Post().comments.deleteAll()).toBe(0);
  });

  test("a scope cannot leave its owner", async () => {
    const author = await Author.create({ name: "Ada" });
    await author.posts.create({ title: "Hers" });
    await Post.create({ title: "Another's" });
    expect(await author.posts.newest(5).pluck("title")).toEqual(["Hers"]);
  });

  test("a changed key gives another parent", async () => {
    const [post, other] = [await postWith("One"), await postWith()];
    const [comment] = await post.comments;
    expect(await comment.post).toBe(post);
    comment.postId = other.id;
    expect([(await comment.post).id, await post.author]).toEqual([other.id, undefined]);
  });

  test("many-to-many takes records, and ids from a form", async () => {
    const [sea, sky] = [await Tag.create({ name: "sea" }), await Tag.create({ name: "sky" })];
    const post = await postWith();
    await post.tags.add(sea, sea);
    await post.tags.create({ name: "sand" });
    await sky.posts.add(post);
    expect(await post.tags.pluck("name")).toEqual(["sea", "sky", "sand"]);
    const { cacheKey } = post;
    await post.update({ tagIds: ["", String(sky.id)] });
    expect([await post.tags.ids(), await Tag.count(), post.cacheKey === cacheKey]).toEqual([[sky.id], 3, false]);
    expect(await post.update({ tagIds: [sea.id, "junk"] })).toBe(false);
    expect([post.errors.fullMessages, await Tagging.pluck("tagId")]).toEqual([["Tags is invalid"], [sky.id]]);
    expect((await Tagging.find((await Tagging.first()).toParam())).tagId).toBe(sky.id);
  });

  test("dependent destroys, nullifies or refuses", async () => {
    const [author, tag] = [await Author.create({ name: "Ada" }), await Tag.create({ name: "sea" })];
    const post = await postWith("One", "Two");
    await post.updateOrThrow({ author, tags: [tag], cover: new Cover() });
    expect([await tag.destroy(), tag.errors.fullMessages]).toEqual([
      false,
      ["Cannot be deleted while other records depend on it"],
    ]);
    await (await Author.first()).destroy();
    expect((await post.reload()).authorId).toBe(null);
    expect(await (await Post.first()).destroy()).toBe(true);
    expect(await Promise.all([Comment, Cover, Tagging, Tag].map((each) => each.count()))).toEqual([0, 0, 0, 1]);
  });

  test("touch reaches every ancestor", async () => {
    const post = await Post.create({ title: "Tides", author: new Author({ name: "Ada" }) });
    const keys = new Set();
    const note = async () => keys.add((await Post.first()).cacheKey).add((await Author.first()).cacheKey);
    await note();
    await post.comments.create({ body: "One" });
    expect(post.cacheKey).toBe((await Post.first()).cacheKey);
    await note();
    await (await Comment.first()).update({ body: "Edited" });
    await note();
    await (await Comment.first()).destroy();
    await note();
    expect(keys.size).toBe(8);
  });

  test("nested attributes add, change and destroy, all or nothing", async () => {
    const post = await postWith("One", "Two");
    const [one, two] = await post.comments.ids();
    const form = (body: string) => ({
      title: "Currents",
      comments_attributes: {
        0: { id: `${one}`, body: "First" },
        1: { id: `${two}`, _destroy: "1" },
        2: { body },
        3: { body: " " },
      },
    });
    expect(await post.update(form("x"))).toBe(false);
    expect(post.errors.fullMessages).toEqual(["Comments body is too short (minimum is 2 characters)"]);
    expect([await bodies(post.comments), await bodies(Comment.all())]).toEqual([
      ["First", "Two", "x"],
      ["One", "Two"],
    ]);
    expect(await (await post.reload()).update(form("Third"))).toBe(true);
    expect(await bodies(post.comments)).toEqual(["First", "Third"]);
  });

  test("nested attributes refuse another's record, and too many", async () => {
    const [post, other] = [await postWith(), await postWith("Other")];
    const [id] = await other.comments.ids();
    for (const entries of [
      [{ id, body: "Mine" }],
      [{ id, _destroy: "1" }],
      Array(6).fill({ body: "Many" }),
      ["text"],
    ]) {
      await expect((await post.reload()).update({ comments_attributes: entries })).rejects.toMatchObject({
        status: 400,
      });
    }
    expect(await bodies(Comment.all())).toEqual(["Other"]);
  });

  test("a hasOne is changed by its id, and otherwise replaced", async () => {
    const post = await Post.create({ title: "Tides", cover_attributes: { color: "red" } });
    await post.updateOrThrow({ cover_attributes: { id: (await post.cover).id, color: "blue" } });
    expect(await Cover.pluck("color")).toEqual(["blue"]);
    await post.updateOrThrow({ cover_attributes: { color: "green" } });
    expect(await Cover.pluck("color")).toEqual(["green"]);
  });
}
