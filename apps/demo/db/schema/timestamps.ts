import { integer } from "drizzle-orm/sqlite-core";

const now = (): Date => new Date();

// Milliseconds are kept, because a record's cache key holds updatedAt.
export const timestamps = {
  createdAt: integer("created_at", { mode: "timestamp_ms" }).notNull().$defaultFn(now),
  updatedAt: integer("updated_at", { mode: "timestamp_ms" }).notNull().$onUpdate(now),
};
