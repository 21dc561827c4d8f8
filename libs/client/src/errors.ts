import type { ItemVerdict } from '@kulkutie/contracts';

/** JetStream has not acknowledged the payload. Sending it again is safe. */
export class NotQueuedError extends Error {
  override readonly name = 'NotQueuedError';

  constructor(
    readonly reason: 'too-large' | 'full' | 'denied' | 'unavailable',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The payload is safely queued, but not all of its verdicts were heard. */
export class NoVerdictError extends Error {
  override readonly name = 'NoVerdictError';

  constructor(
    readonly reason: 'timeout' | 'repeated-msg-id',
    /** The payload's sequence in its sender's queue. */
    readonly sequence: number,
    /** The verdicts that did come. */
    readonly results: readonly ItemVerdict[],
  ) {
    super(
      reason === 'timeout'
        ? `payload ${sequence} is safely queued, but its verdicts did not come in time`
        : `this msgId was already queued as payload ${sequence}, whose verdicts are not given again`,
    );
  }
}
