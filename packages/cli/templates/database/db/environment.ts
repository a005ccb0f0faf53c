// Imported first by this folder's scripts. Their built copies, in dist/db, are for production, as `millrace start` is.
if (import.meta.url.endsWith(".js")) process.env.NODE_ENV ||= "production";
