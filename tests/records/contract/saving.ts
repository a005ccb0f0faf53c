import { inspect } from "node:util";
import { RecordInvalidError, RecordNotFoundError } from "millrace/records";
import { expect, test } from "vitest";
import { watchQueries } from "../databases.js";
import { modelsOn } from "./models.js";

export function saving(journal: any) {
  const { Author, Post, Comment } = modelsOn(journal);

  test("types and defaults come from the table", async () => {
    expect(new Post()).toMatchObject({ title: null, body: "Empty", views: 0, published: false, persisted: false });
    const { id } = await Post.create({
      title: " Tides ",
      views: "12",
      published: "1",
      seenAt: "2031-04-09T09:30",
      body: null,
    });
    const seenAt = new Date("2031-04-09T09:30Z");
    expect(await Post.find(id)).toMatchObject({ title: "Tides", views: 12, published: true, seenAt, body: null });
  });

  test.each([
    [{ views: "many" }, "Views is not a number"],
    [{ views: "" }, "Views can't be blank"],
    [{ views: "1e30" }, "Views must be an integer"],
    [{ mood: "odd" }, "Mood is not included in the list"],
    [{ body: "a\0b" }, "Body is invalid"],
    [{ seenAt: "0000-01-01" }, "Seen at is not a valid date"],
    [{ authorId: "77777" }, "Author must exist"],
  ])("%j is an error for the form", async (values, message) => {
    const post = await Post.create({ title: "Tides", ...values });
    expect([post.persisted, post.errors.fullMessages]).toEqual([false, [message]]);
  });

  test("two people who edit different columns keep both edits", async () => {
    const one = await Post.create({ title: "Tides", body: "High" });
    const other = await Post.find(one.id);
    one.title = "Currents";
    expect(one.changes).toEqual({ title: ["Tides", "Currents"] });
    await one.save();
    await other.update({ body: "Low" });
    expect(Object.keys(other.savedChanges).sort()).toEqual(["body", "updatedAt"]);
    expect(await one.reload()).toMatchObject({ title: "Currents", body: "Low", changes: {} });
  });

  test("a change in place is seen, and no change writes nothing", async () => {
    const post = await Post.create({ title: "Tides", extra: { depths: [1] } });
    const statements = watchQueries();
    await post.update({ title: "Tides" });
    expect(statements.filter((each) => each.startsWith("update"))).toEqual([]);
    post.extra.depths.push(2);
    await post.save();
    expect((await post.reload()).extra).toEqual({ depths: [1, 2] });
  });

  test("every save gives a new cache key", async () => {
    const post = await Post.create({ title: "Tides" });
    const keys = new Set();
    for (let views = 1; views <= 20; views++) keys.add((await post.update({ views })) && post.cacheKey);
    expect(keys.size).toBe(20);
  });

  test("a duplicate is an error for the form, in a race and in an index on an expression too", async () => {
    const racers = await Promise.all([1, 2, 3].map(() => Author.create({ name: "Ada", email: null })));
    expect(racers.flatMap((each) => each.errors.fullMessages)).toEqual(Array(2).fill("Name has already been taken"));
    await Author.create({ name: "Bo", email: "bo@example.com" });
    expect((await Author.create({ name: "Cy", email: "BO@example.com" })).errors.messages).toEqual({
      email: ["has already been taken"],
    });
    const found = await Promise.all([1, 2, 3].map(() => Author.findOrCreateBy({ name: "Di" })));
    expect(new Set(found.map(({ id }) => id)).size).toBe(1);
  });

  test("a parent that goes after validation is an error for the form", async () => {
    const comment = new Comment({ body: "Good", postId: 424242 });
    expect(await comment.save({ validate: false })).toBe(false);
    expect(comment.errors.fullMessages).toEqual(["Post must exist"]);
    await expect(Comment.createOrThrow({ body: "Good" })).rejects.toThrow(RecordInvalidError);
  });

  test("saving a record that someone has deleted is a 404", async () => {
    const post = await Post.create({ title: "Tides" });
    await Post.deleteAll();
    await expect(post.update({ title: "Gone" })).rejects.toThrow(RecordNotFoundError);
  });

  test("an unknown attribute is refused", () => {
    expect(() => new Post({ titel: "Tides" })).toThrow('Did you mean "title"');
    expect(() => new Post(JSON.parse('{"__proto__":{}}'))).toThrow("no attribute");
  });

  test("hidden attributes stay out of JSON and the console", async () => {
    const author = await Author.create({ name: "Ada", secret: "hunter2" });
    expect(JSON.stringify({ author }) + inspect(author)).not.toContain("hunter2");
    expect(author.toJSON({ only: ["name", "secret"] })).toEqual({ name: "Ada" });
    expect(author.toJSON({ except: ["name"] })).not.toHaveProperty("name");
  });

  test("callbacks run in order, and an error from one stops the save", async () => {
    const calls: string[] = [];
    class Traced extends Post {
      static {
        const moments =
          "beforeValidation beforeSave beforeCreate afterCreate beforeUpdate afterUpdate afterSave afterCreateCommit afterUpdateCommit afterDestroy afterDestroyCommit";
        for (const moment of moments.split(" ")) this[moment](() => calls.push(moment));
        this.aroundSave("enclose");
        this.beforeDestroy((post: any) => post.published && post.errors.add("base", "It is public"));
      }
      async enclose(save: () => Promise<void>) {
        calls.push("(");
        await save();
        calls.push(")");
      }
    }
    const post = await Traced.create({ title: "Tides", published: true });
    expect(calls.splice(0).join(" ")).toBe(
      "beforeValidation beforeSave ( beforeCreate afterCreate ) afterSave afterCreateCommit",
    );
    expect([await post.destroy(), post.errors.fullMessages]).toEqual([false, ["It is public"]]);
    await post.update({ published: false });
    await post.destroy();
    expect(calls.join(" ")).toBe(
      "beforeValidation beforeSave ( beforeUpdate afterUpdate ) afterSave afterUpdateCommit afterDestroy afterDestroyCommit",
    );
    await Post.create({ title: "Untraced" });
    expect(calls.at(-1)).toBe("afterDestroyCommit");
  });
}
