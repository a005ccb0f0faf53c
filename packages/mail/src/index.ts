export { Mailer as MailerBase, type MailerClass } from "./mailer.js";
export * from "./public.js";
export { type MailerViews, viewsOf as mailerViewsOf } from "./templates.js";
