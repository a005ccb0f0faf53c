// Run with "npm run db:seed". It may run more than once, so use findOrCreateBy.
import "./environment.js";
import "./index.js";
import app from "../config/app.js";

// await Post.findOrCreateBy({ title: "Hello" });

await app.close();
