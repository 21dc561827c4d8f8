import { UserError } from '@kulkutie/errors';

/** The oldest with atomic batches and consumers that can be reset. */
export const OLDEST_NATS = '2.14';

export const isSupportedNats = (version: string): boolean =>
  version.localeCompare(OLDEST_NATS, 'en', { numeric: true }) >= 0;

/** Waiting does not help: an older server acknowledges input in a newer one's store, and then loses it. */
export class NatsTooOld extends UserError {
  constructor(where: string, version: string) {
    super(
      `${where} is nats-server ${version}, and ${OLDEST_NATS} is the oldest that works. Upgrade it ` +
        '(https://nats.io/download), or let `kulkutie up` fetch its own: leave out --nats-url and --nats-server.',
    );
  }
}
