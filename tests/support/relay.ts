import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** One loopback address in front of a server, as a managed service has. It lasts until the test ends. */
export async function startRelay(firstPort: number) {
  const links = new Set<{ client: Socket; server: Socket }>();
  let target: number | undefined = firstPort;
  const listener = createServer((client) => {
    if (target === undefined) return void client.destroy();
    const link = { client, server: connect(target, "127.0.0.1") };
    links.add(link);
    for (const socket of [client, link.server]) socket.on("error", () => {});
    client.pipe(link.server).pipe(client);
    client.once("close", () => link.server.destroy());
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");
  const cut = () => {
    for (const { client } of links) client.destroy();
    links.clear();
  };
  onTestFinished(() => {
    cut();
    listener.close();
  });
  return {
    port: (listener.address() as AddressInfo).port,
    /** Where new connections go. With no port they are refused. */
    leadTo(port: number | undefined) {
      target = port;
    },
    /** The open connections stay open, and lose every byte. */
    mute() {
      for (const { client, server } of links) {
        client.unpipe().resume();
        server.unpipe();
      }
    },
    cut,
  };
}
