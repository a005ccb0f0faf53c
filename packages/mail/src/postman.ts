import { ConfigurationError, type ServiceHost } from "@millrace/app";
import { ClassIndex, DeserializationError, type EnqueueOptions, type Jobs, registerJob } from "@millrace/jobs";
import { ArgumentError } from "@millrace/support";
import { Composer, type Language } from "./composer.js";
import { actionNamesOf, type MailerCall, type MailerClass } from "./mailer.js";
import { type Transport, UndeliverableError } from "./message.js";

/** The arguments of a queued mail, which a later release's worker may read. */
type QueuedMail = [mailerName: string, action: string, params: object, args: readonly unknown[], language: Language];

/** Delivers one app's mail, now or through its jobs. */
export class Postman {
  readonly composer: Composer;
  readonly #host: ServiceHost;
  readonly #transport: Transport;
  readonly #mailers: ClassIndex;
  #enqueue: ((options: EnqueueOptions, ...mail: QueuedMail) => Promise<void>) | undefined;

  constructor(host: ServiceHost, transport: Transport, base: MailerClass) {
    this.composer = new Composer(host);
    this.#host = host;
    this.#transport = transport;
    // A preview may import what only development has installed.
    this.#mailers = new ClassIndex(host, "app/mailers", (each) => each.prototype instanceof base, "previews");
  }

  useJobs(jobs: Jobs): void {
    const deliver = async (...[name, action, params, args, language]: QueuedMail): Promise<void> => {
      const mailerClass = (await this.#mailers.named(name)) as MailerClass;
      if (!actionNamesOf(mailerClass).includes(action)) throw new ArgumentError(`${name} has no action "${action}".`);
      await this.deliverNow({ mailerClass, action, params, args }, language);
    };
    class MailDeliveryJob extends jobs.Job {
      perform(...mail: QueuedMail): Promise<void> {
        return deliver(...mail);
      }
    }
    // The name is stored with each job, so no bundler may change it.
    Object.defineProperty(MailDeliveryJob, "name", { value: "MailDeliveryJob" });
    MailDeliveryJob.retryOn(Error, { attempts: 10 });
    MailDeliveryJob.retryOn([UndeliverableError, DeserializationError], { attempts: 1 });
    registerJob(jobs, MailDeliveryJob);
    this.#enqueue = (options, ...mail) => MailDeliveryJob.set(options).performLater(...mail);
  }

  async deliverNow(call: MailerCall, language: Language): Promise<void> {
    const message = await this.composer.compose(call, language);
    if (message === undefined) return;
    await this.#transport.send(message);
    this.#host.logger.info({ mailer: call.mailerClass.name, mail: call.action }, "A mail was delivered");
  }

  async deliverLater(
    { mailerClass, action, params, args }: MailerCall,
    language: Language,
    options: EnqueueOptions,
  ): Promise<void> {
    if (!this.#enqueue)
      throw new ConfigurationError("deliverLater needs jobs. Add the result of createJobs to createApp's services.");
    await this.#enqueue(options, this.#mailers.nameOf(mailerClass), action, params, args, language);
  }
}
