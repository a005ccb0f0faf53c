export type { MailAddress } from "./compose/addresses.js";
export type { MailOptions } from "./compose/options.js";
export { createMail, type Mail, type MailServiceOptions } from "./mail.js";
export type { Mailer, MessageDelivery } from "./mailer.js";
export { DeliveryError, type MailAttachment, type MailMessage, UndeliverableError } from "./message.js";
export type { MailerView } from "./templates.js";
