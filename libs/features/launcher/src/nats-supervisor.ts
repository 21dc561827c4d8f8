import { type AccessFile, natsAccounts } from '@kulkutie/access';
import { messageOf } from '@kulkutie/errors';
import { startNatsServer } from '@kulkutie/nats-server';
import type { ManagedNats } from './managed-nats';
import { DETACHED } from './node-child';
import type { Supervisor } from './supervisor';

export const NATS_SERVER = 'nats-server';

/** Keeps the platform's own nats-server running, under the access file as it is now. */
export class NatsSupervisor {
  /** They also change with no change to the file, when an old key's overlap ends. */
  private accounts: string | undefined;
  private serving = false;

  constructor(
    private readonly nats: ManagedNats,
    private readonly access: AccessFile | undefined,
    private readonly children: Supervisor,
    private readonly say: (line: string) => void,
  ) {}

  /** Resolves when the server first takes clients. */
  start(): Promise<void> {
    const access = this.access?.current;
    this.accounts = natsAccounts(access);
    const config = this.nats.configure(access);
    let starts = 0;
    return new Promise((resolve, reject) => {
      this.children.keep(NATS_SERVER, () => {
        const restarted = starts++ > 0;
        this.serving = false;
        const { child, ready } = startNatsServer(this.nats.program, config, {
          detached: DETACHED,
          onWarning: (line) => this.serving && this.say(`nats-server: ${line}`),
        });
        ready.then(
          () => {
            this.serving = true;
            resolve();
          },
          (error: unknown) => (restarted ? this.say(messageOf(error)) : reject(error)),
        );
        return child;
      });
    });
  }

  /** Call each second. It restarts the server, as after a reload a new account's imports do not yet work. */
  followAccess(): void {
    const access = this.access?.current;
    const accounts = natsAccounts(access);
    if (!this.serving || accounts === this.accounts) return;
    try {
      this.nats.configure(access);
      this.accounts = accounts;
      this.serving = false;
      this.children.restart(NATS_SERVER);
      this.say('the access file has changed; restarting nats-server with the new permissions');
    } catch (error) {
      this.say(`the changed access file is not yet in force on NATS: ${messageOf(error)}`);
    }
  }
}
