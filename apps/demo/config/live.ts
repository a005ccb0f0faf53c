import { createLive } from "millrace/live";

// One machine needs no Redis. Several do, and so does a broadcast from "millrace work".
export const live = createLive({ url: process.env.REDIS_URL });
