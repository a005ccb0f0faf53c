import { ConfigurationError, type ServiceHost } from "@millrace/app";
import { ClassIndex, DeserializationError, type EnqueueOptions, type Jobs, registerJob } from "@millrace/jobs";
import { ArgumentError } from "@millrace/support";
import { Composer, type Language } from "./composer.js";
import { actionNamesOf, type MailerCall, type MailerClass } from "./mailer.js";
import { DeliveryError, type Transport, UndeliverableError } from "./message.js";

/** The arguments of a queued mail, which a later release's worker may read. */
type QueuedMail = [
  mailerName: string,
  action: string,
  params: object,
  args: readonly unknown[],
  language: Language,
  only?: readonly string[],
];

const PARTLY_DELIVERED = "A mail did not reach every recipient";

const fieldsOf = ({ mailerClass, action }: MailerCall): object => ({ mailer: mailerClass.name, mail: action });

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
    const deliver = async (...[name, action, params, args, language, only]: QueuedMail): Promise<void> => {
      const mailerClass = (await this.#mailers.named(name)) as MailerClass;
      if (!actionNamesOf(mailerClass).includes(action)) throw new ArgumentError(`${name} has no action "${action}".`);
      const deferred = await this.#deliver({ mailerClass, action, params, args }, language, only);
      // Failing this job would send the mail again to those who have it. The list shrinks each time, so this ends.
      if (deferred.length > 0) await MailDeliveryJob.performLater(name, action, params, args, language, deferred);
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
    const { length } = await this.#deliver(call, language);
    if (length === 0) return;
    const text = `The mail server took a mail, but put off ${length} of its recipients. deliverLater would try them again.`;
    this.#host.reportError(new DeliveryError(text), PARTLY_DELIVERED, fieldsOf(call));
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

  /** Gives the recipients whom the server put off while it took the mail for others. */
  async #deliver(call: MailerCall, language: Language, only?: readonly string[]): Promise<readonly string[]> {
    const message = await this.composer.compose(call, language);
    if (message === undefined) return [];
    const { refused = 0, deferred = [] } = (await this.#transport.send(message, only)) ?? {};
    this.#host.logger.info(fieldsOf(call), "A mail was delivered");
    if (refused > 0) {
      const text = `The mail server took a mail, but refused ${refused} of its recipients for good.`;
      this.#host.reportError(new UndeliverableError(text), PARTLY_DELIVERED, fieldsOf(call));
    }
    return deferred;
  }
}
