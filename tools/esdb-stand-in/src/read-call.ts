import { once } from 'node:events';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import streams, { type ReadReq, type ReadResp } from '@eventstore/db-client/generated/streams_pb.js';
import type { ServerWritableStream } from '@grpc/grpc-js';
import { invalid } from './refusals';
import type { LogRecord, Store } from './store';

type ReadCall = ServerWritableStream<ReadReq, ReadResp>;

/** Answers one Read call, as the server's enumerators do: a stream, `$all`, or a subscription to `$all`. */
export async function answerRead(store: Store, call: ReadCall, isCutOff: () => boolean): Promise<void> {
  const options = call.request.getOptions() ?? new streams.ReadReq.Options();
  const cancelled = new AbortController();
  const { signal } = cancelled;
  call.on('cancelled', () => cancelled.abort());
  try {
    const responses = options.hasSubscription() ? subscribe(store, options, signal) : read(store, options);
    for await (const response of responses) {
      while (isCutOff()) await once(store, 'appended', { signal });
      if (signal.aborted) return;
      if (!call.write(response)) await once(call, 'drain', { signal });
    }
    call.end();
  } catch (error) {
    if (!signal.aborted) call.emit('error', invalid((error as Error).message));
  }
}

function* read(store: Store, options: ReadReq.Options): Iterable<ReadResp> {
  const backwards = options.getReadDirection() === streams.ReadReq.Options.ReadDirection.BACKWARDS;
  const stream = options.getStream();
  let records: readonly LogRecord[] = store.all;
  let index: number;
  if (stream) {
    records = store.stream(Buffer.from(stream.getStreamIdentifier()?.getStreamName_asU8() ?? []).toString());
    if (records.length === 0) {
      const notFound = new streams.ReadResp.StreamNotFound().setStreamIdentifier(
        stream.getStreamIdentifier(),
      );
      yield new streams.ReadResp().setStreamNotFound(notFound);
    }
    index = stream.hasEnd() ? Infinity : Number(stream.getRevision());
    if (backwards) index = Math.min(index, records.length - 1);
  } else {
    // A position lies just before its event: a read forwards gets that event, and a read backwards does not.
    index = startOf(store, options) - (backwards ? 1 : 0);
  }
  for (let left = Number(options.getCount()); left > 0; left--, index += backwards ? -1 : 1) {
    const record = records[index];
    if (!record) return;
    yield eventResponse(record);
  }
}

async function* subscribe(
  store: Store,
  options: ReadReq.Options,
  signal: AbortSignal,
): AsyncIterable<ReadResp> {
  const filter = options.getFilter();
  const streamPattern = new RegExp(filter?.getStreamIdentifier()?.getRegex() ?? '');
  const typePattern = new RegExp(filter?.getEventType()?.getRegex() ?? '');
  yield new streams.ReadResp().setConfirmation(
    new streams.ReadResp.SubscriptionConfirmation().setSubscriptionId('stand-in'),
  );
  let index = startOf(store, options) + (options.getAll()?.hasPosition() ? 1 : 0);
  for (let live = false; ; live = true) {
    for (let record; (record = store.all[index]); index++) {
      const at = String(record.position);
      const checkpoint = new streams.ReadResp.Checkpoint().setCommitPosition(at).setPreparePosition(at);
      const matches = streamPattern.test(record.stream) && typePattern.test(record.type);
      yield matches ? eventResponse(record) : new streams.ReadResp().setCheckpoint(checkpoint);
    }
    if (live) await once(store, 'appended', { signal });
    else yield new streams.ReadResp().setCaughtUp(new streams.ReadResp.CaughtUp());
  }
}

function startOf(store: Store, options: ReadReq.Options): number {
  const position = options.getAll()?.getPosition();
  if (!position) return options.getAll()?.hasEnd() ? store.all.length : 0;
  const index = store.indexAt(BigInt(position.getCommitPosition()));
  if (index < 0) throw new Error('Trying to read from an invalid position.');
  return index;
}

function eventResponse(record: LogRecord): ReadResp {
  const at = String(record.position);
  const event = new streams.ReadResp.ReadEvent.RecordedEvent()
    .setId(new shared.UUID().setString(record.id))
    .setStreamIdentifier(new shared.StreamIdentifier().setStreamName(bytesOf(record.stream, 'utf8')))
    .setStreamRevision(String(record.revision))
    .setCommitPosition(at)
    .setPreparePosition(at)
    .setData(bytesOf(record.data, 'base64'))
    .setCustomMetadata(bytesOf(record.metadata, 'base64'));
  event
    .getMetadataMap()
    .set('type', record.type)
    .set('content-type', record.contentType)
    .set('created', String(BigInt(record.created ?? 0) * 10_000n));
  return new streams.ReadResp().setEvent(
    new streams.ReadResp.ReadEvent().setEvent(event).setCommitPosition(at),
  );
}

function bytesOf(text: string, encoding: BufferEncoding): Uint8Array {
  return new Uint8Array(Buffer.from(text, encoding));
}
