import {
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  jetstreamManager,
  type StreamState,
} from '@nats-io/jetstream';
import { type CloudEvent, jetStreams, subjects } from '@kulkutie/contracts';
import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { describeEvent } from './describe-event';
import { nameOf } from './names';
import { printLines } from './print';

export interface TailOptions {
  readonly last: number;
  readonly all?: boolean;
  readonly follow: boolean;
  readonly count?: number;
  readonly replay?: boolean;
  readonly rejections?: boolean;
  readonly json?: boolean;
}

interface Source {
  readonly stream: string;
  readonly subject?: string;
  readonly whenMissing: string;
}

export async function tail(
  name: string | undefined,
  options: TailOptions,
  settings: Settings,
): Promise<void> {
  const source = sourceOf(name, options);
  const nats = await connectNats(settings, 'tail');
  try {
    await print(await jetstreamManager(nats, { checkAPI: false }), source, options);
  } catch (error) {
    const missing = error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound;
    const cause = /permissions violation/i.test(messageOf(error))
      ? "tail needs the platform's key"
      : messageOf(error);
    throw new UserError(missing ? source.whenMissing : `cannot read ${source.stream}: ${cause}`);
  } finally {
    await nats.close();
  }
}

function sourceOf(name: string | undefined, { rejections, replay }: TailOptions): Source {
  if (rejections && replay) throw new UserError('give --rejections or --replay, not both');
  if (rejections) {
    const subject = name && subjects.rejected(nameOf('the sender', name));
    return { stream: jetStreams.rejected, subject, whenMissing: 'the platform has not started yet' };
  }
  if (name === undefined)
    throw new UserError('name a destination, such as miku or all, or give --rejections');
  nameOf('the destination', name);
  if (replay)
    return { stream: jetStreams.replay(name), whenMissing: `nothing has been replayed to "${name}"` };
  const whenMissing = `there is no destination "${name}"; there is "all", and each that the routing rules name`;
  return { stream: jetStreams.out(name), whenMissing };
}

async function print(
  manager: JetStreamManager,
  { stream, subject }: Source,
  options: TailOptions,
): Promise<void> {
  const { state } = await manager.streams.info(stream, subject ? { subjects_filter: subject } : undefined);
  const kept = subject ? (state.subjects?.[subject] ?? 0) : state.messages;
  const earlier = options.all ? kept : Math.min(kept, options.last);
  let left = Math.min(options.count ?? Infinity, options.follow ? Infinity : earlier);
  if (left === 0) return;

  // One sender's rejections lie among the others', so its last few are found by counting.
  let skip = subject && earlier > 0 ? kept - earlier : 0;
  const consumer = await manager.jetstream().consumers.get(stream, {
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: skip > 0 || earlier === kept ? firstOf(state) : state.last_seq - earlier + 1,
    ...(subject && { filter_subjects: subject }),
  });
  const messages = await consumer.consume();
  if (options.follow && process.stderr.isTTY) console.error('Waiting for messages. Ctrl-C stops.');
  for await (const message of messages) {
    if (skip-- > 0) continue;
    await printLines(options.json ? [message.string()] : describeEvent(message.json<CloudEvent>()));
    if (--left === 0 || (!options.follow && message.info.pending === 0)) break;
  }
}

function firstOf(state: StreamState): number {
  return Math.max(1, state.first_seq);
}
