import { timestamp } from "drizzle-orm/pg-core";

const now = (): Date => new Date();

export const timestamps = {
  createdAt: timestamp("created_at", { withTimezone: true, precision: 3 }).notNull().$defaultFn(now),
  updatedAt: timestamp("updated_at", { withTimezone: true, precision: 3 }).notNull().$onUpdate(now),
};
