import { exportsBelow, type ServiceHost } from "@millrace/app";
import { underscore } from "@millrace/model";
import { ArgumentError } from "@millrace/support";
import type { MessageDelivery } from "../mailer.js";
import type { MailMessage } from "../message.js";

type Preview = () => Promise<MailMessage | undefined>;

/** Each method of each class in `app/mailers/previews`, by a name such as `user_mailer/welcome`. */
export async function loadPreviews(host: ServiceHost): Promise<Map<string, Preview>> {
  const previews = new Map<string, Preview>();
  for (const value of await exportsBelow(host, "app/mailers/previews")) {
    if (typeof value !== "function" || !value.name.endsWith("Preview") || !value.prototype) continue;
    for (const method of Object.getOwnPropertyNames(value.prototype).filter((name) => name !== "constructor")) {
      previews.set(`${underscore(value.name.replace(/Preview$/, ""))}/${method}`, async () => {
        const delivery: Partial<MessageDelivery> | undefined = await Reflect.construct(value, [])[method]();
        if (typeof delivery?.message === "function") return delivery.message();
        throw new ArgumentError(
          `${value.name}'s ${method} must return a mail, as in: return UserMailer.with().welcome(user).`,
        );
      });
    }
  }
  return previews;
}
