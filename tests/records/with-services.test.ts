import { Controller } from "millrace";
import { createJobs } from "millrace/jobs";
import { createLive } from "millrace/live";
import { describe, expect, it } from "vitest";
import { startApp } from "../support/app.js";
import { gate } from "../support/gate.js";
import { DIALECTS, openJournal } from "./databases.js";

describe.each(DIALECTS)("records with jobs and broadcasts on %s", async (dialect) => {
  const { another, posts, comments } = await openJournal(dialect);

  async function start(env: "test" | "production", action: () => Promise<unknown> = async () => {}) {
    const { database, recordOf } = another();
    const [jobs, live] = [createJobs(), createLive()];
    class Post extends recordOf(posts) {}
    class Comment extends recordOf(comments) {
      get post() {
        return this.belongsTo(Post);
      }
    }
    class PostsController extends Controller {
      async index() {
        await action();
        this.head("noContent");
      }
    }
    const site = await startApp({
      env,
      routes: (r) => r.root(PostsController, "index"),
      services: [database, jobs, live],
      templates: { "comments/_comment.html.ets": "<%= comment.body %> on <%= (await comment.post).title %>" },
    });
    return { ...site, jobs, live, Post, Comment };
  }

  it("keeps only the jobs and broadcasts of what was committed", async () => {
    const { jobs, live, Post, Comment } = await start("test");
    const ran: string[] = [];
    class NoteJob extends jobs.Job {
      perform(comment: any) {
        ran.push(comment.body);
      }
    }
    const write = async (body: string) => {
      const comment = await Comment.createOrThrow({ body, post: await Post.createOrThrow({ title: "Tides" }) });
      await NoteJob.performLater(comment);
      await live.broadcastAppendTo("all", { partial: comment });
    };
    const undone = (body: string) =>
      expect(Post.transaction(() => write(body).then(() => Promise.reject(new Error("undo"))))).rejects.toThrow("undo");

    await undone("outer");
    await Post.transaction(async () => {
      await write("first");
      await undone("inner");
      await Post.transaction(() => write("second"));
      expect([jobs.enqueued, live.broadcastsTo("all")]).toEqual([[], []]);
    });
    await jobs.performEnqueued();

    expect(ran).toEqual(["first", "second"]);
    expect(live.broadcastsTo("all")).toEqual([
      expect.stringContaining("first on Tides"),
      expect.stringContaining("second on Tides"),
    ]);
  });

  it("drops the jobs and broadcasts of code that outlives its transaction's rollback", async () => {
    const { jobs, live, Post } = await start("test");
    class NoteJob extends jobs.Job {
      perform(_note: string) {}
    }
    const ended = gate();
    const leftOver: Promise<void>[] = [];
    const leave = (note: string) =>
      void leftOver.push(
        ended.opened.then(async () => {
          await NoteJob.performLater(note);
          await live.broadcastRemoveTo("all", { target: note });
        }),
      );

    const undone = Post.transaction(async () => {
      leave("outer");
      await Post.transaction(() => leave("inner"));
      throw new Error("undo");
    });
    await expect(undone).rejects.toThrow("undo");
    await Post.transaction(() => leave("kept"));
    ended.open();
    await Promise.all(leftOver);

    expect(jobs.enqueued).toMatchObject([{ args: ["kept"] }]);
    expect(live.broadcastsTo("all")).toEqual([expect.stringContaining("kept")]);
  });

  it("runs a job apart from the request and the transaction that queued it", async () => {
    const [started, requestEnded, done] = [gate(), gate(), gate<string>()];
    const site = await start("production", async () => {
      await Post.transaction(async () => {
        const comment = await Comment.createOrThrow({ body: "Hi", post: await Post.createOrThrow({ title: "Old" }) });
        await RenameJob.performLater(comment);
      });
      await started.opened;
    });
    const { jobs, Post, Comment } = site;
    class RenameJob extends jobs.Job {
      async perform(comment: any) {
        for (let count = 0; count < 50; count++) await Post.count();
        started.open();
        await requestEnded.opened;
        await Post.transaction(async () => (await comment.post).updateOrThrow({ title: "New" }));
        done.open((await Post.first()).title);
      }
    }

    expect((await site.fetch("/")).status).toBe(204);
    expect((await site.requestLog()).queries).toBeLessThan(50);
    requestEnded.open();
    expect(await done.opened).toBe("New");
    expect(site.reported).toEqual([]);
  });
});
