import { setTimeout as delay } from "node:timers/promises";
import { db } from "../../db/index.js";
import { comments } from "../../db/schema/publication.js";
import { Post } from "./post.js";

export interface Panel {
  readonly title: string;
  /** Milliseconds added to the query, to stand for a slow service. */
  readonly latency: number;
  query(): Promise<string | number>;
}

const wordsIn = ({ body }: Post): number => body.split(/\s+/).length;

export const PANELS: readonly Panel[] = [
  { title: "Posts", latency: 300, query: () => Post.count() },
  {
    title: "Words",
    latency: 1200,
    query: async () => (await Post.recent()).reduce((sum, post) => sum + wordsIn(post), 0),
  },
  { title: "Comments", latency: 150, query: async () => db.$count(comments) },
  { title: "Newest post", latency: 600, query: async () => (await Post.recent().limit(1))[0]?.title ?? "None yet" },
];

export async function loadPanel({ latency, query }: Panel, signal: AbortSignal): Promise<string | number> {
  await delay(latency, undefined, { signal });
  return query();
}
