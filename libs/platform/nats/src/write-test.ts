import { JetStreamApiError, type JetStreamManager, type StreamInfo } from '@nats-io/jetstream';

const NO_SUCH_MESSAGE = /EOF|no message found|sequence \d+ not found/i;

/**
 * After a write error nats-server 2.14 freezes a stream until it is restarted, and goes on listing it.
 * Its store then gives that error for any write, so this asks for one that changes nothing: to delete a message
 * that cannot exist. A replicated stream's leader steps down instead. Undefined if the stream takes writes.
 */
export async function whyUnwritable(
  jsm: JetStreamManager,
  { config, cluster }: StreamInfo,
): Promise<string | undefined> {
  if (config.sealed) return 'it is sealed';
  if (config.num_replicas > 1) return cluster?.leader ? undefined : 'its replicas have no leader';
  if (config.deny_delete) return undefined;
  try {
    await jsm.streams.deleteMessage(config.name, Number.MAX_SAFE_INTEGER, false);
  } catch (error) {
    if (!(error instanceof JetStreamApiError)) throw error;
    if (!NO_SUCH_MESSAGE.test(error.message))
      return `${error.message}; mend the disk, and restart nats-server`;
  }
  return undefined;
}
