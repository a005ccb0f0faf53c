import type { AddressInfo } from "node:net";
import { type ParsedMail, simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, vi } from "vitest";

/** A real SMTP server on loopback, until the test ends. `refuse` may give a reply code for a recipient. */
export async function startSmtp(refuse: (address: string) => number | undefined = () => undefined) {
  const received: { recipients: string[]; mail: ParsedMail }[] = [];
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      username === "shop" && password === "p@ss" ? done(null, { user: username }) : done(new Error("Wrong password")),
    onRcptTo({ address }, _session, done) {
      const responseCode = refuse(address);
      done(responseCode ? Object.assign(new Error(`<${address}> is not welcome`), { responseCode }) : undefined);
    },
    async onData(stream, { envelope }, done) {
      received.push({
        recipients: envelope.rcptTo.map(({ address }) => address),
        mail: await simpleParser(stream, { keepCidLinks: true }),
      });
      done();
    },
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => new Promise<void>((closed) => server.close(closed)));
  return {
    url: `smtp://shop:p%40ss@127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    received,
    /** The first mail to arrive, or the one at `index`. */
    async arrival(index = 0) {
      await vi.waitFor(() => expect(received.length).toBeGreaterThan(index), { interval: 10, timeout: 20_000 });
      return received[index]!;
    },
  };
}
