import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export const HOST = '127.0.0.1';

/** Stands between one client and a server of the campaign's own, so that their connection can be cut. */
export class Proxy {
  private readonly sockets = new Set<Socket>();
  private state: 'open' | 'deaf' | 'cut' = 'open';
  private readonly server = createServer({ noDelay: true }, (client) => this.join(client));

  private constructor(private readonly serverPort: number) {}

  static async to(serverPort: number): Promise<Proxy> {
    const proxy = new Proxy(serverPort);
    await once(proxy.server.listen(0, HOST), 'listening');
    return proxy;
  }

  get address(): string {
    return `${HOST}:${(this.server.address() as AddressInfo).port}`;
  }

  /** Requests get through and answers are lost, so the client cannot know what was done. Follow it with `cut`. */
  loseAnswers(): void {
    this.state = 'deaf';
  }

  cut(): void {
    this.state = 'cut';
    for (const socket of this.sockets) socket.destroy();
  }

  mend(): void {
    this.state = 'open';
  }

  close(): void {
    this.cut();
    this.server.close();
  }

  private join(client: Socket): void {
    if (this.state === 'cut') return void client.destroy();
    const server = connect({ host: HOST, port: this.serverPort, noDelay: true });
    for (const [socket, other] of [
      [client, server],
      [server, client],
    ] as const) {
      this.sockets.add(socket);
      socket.on('error', () => undefined);
      socket.on('close', () => {
        this.sockets.delete(socket);
        other.destroy();
      });
    }
    client.pipe(server);
    server.on('data', (bytes) => this.state === 'open' && client.write(bytes));
  }
}
