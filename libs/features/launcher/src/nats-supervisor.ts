import type { ChildProcess } from 'node:child_process';
import { type AccessFile, natsAccounts } from '@kulkutie/access';
import { messageOf } from '@kulkutie/errors';
import { startNatsServer } from '@kulkutie/nats-server';
import type { ManagedNats } from './managed-nats';
import { DETACHED } from './node-child';
import type { Supervisor } from './supervisor';

export const NATS_SERVER = 'nats-server';

/** After this line, as on a full disk, a stream takes no writes until the server is restarted. */
const FROZEN_STREAM = /critical write error/i;
/** The other streams work meanwhile, and the disk may still be full. */
const THAW_MILLIS = 3000;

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
        let thaw: NodeJS.Timeout | undefined;
        const { child, ready } = startNatsServer(this.nats.program, config, {
          detached: DETACHED,
          onWarning: (line) => {
            if (this.serving) this.say(`nats-server: ${line}`);
            if (FROZEN_STREAM.test(line)) thaw ??= setTimeout(() => this.thaw(child), THAW_MILLIS);
          },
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

  private thaw({ pid }: ChildProcess): void {
    if (pid !== this.children.pids[NATS_SERVER]) return;
    this.say('a write has failed; restarting nats-server');
    this.children.restart(NATS_SERVER);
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
