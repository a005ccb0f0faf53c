import { createMail } from "millrace/mail";
import * as applicationHelper from "../helpers/application-helper.js";

// Production sends through SMTP_URL, with links to APP_URL. Development shows each mail at /millrace/mail.
export const mail = createMail();

export class ApplicationMailer extends mail.Mailer {
  static {
    this.default({ from: process.env.MAIL_FROM || "from@example.com" });
    this.helper(applicationHelper);
  }
}
