import shared from '@eventstore/db-client/generated/shared_pb.js';
import streams, { type AppendReq, type AppendResp } from '@eventstore/db-client/generated/streams_pb.js';
import type { StatusObject } from '@grpc/grpc-js';
import { appendTooLarge, invalid } from './refusals';
import type { ProposedRecord, Store } from './store';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** Answers one Append call, as the server's Streams.Append does. */
export function answerAppend(
  store: Store,
  requests: readonly AppendReq[],
  maxAppendSize: number,
): AppendResp | StatusObject {
  const options = requests[0]?.getOptions();
  if (!options || options.hasStreamExists())
    return invalid('The stand-in needs a revision, no stream or any.');
  const stream = Buffer.from(options.getStreamIdentifier()?.getStreamName_asU8() ?? []).toString();
  const unnumbered = options.hasAny() ? store.stream(stream).length - 1 : -1;
  const expected = options.hasRevision() ? Number(options.getRevision()) : unnumbered;

  const records: ProposedRecord[] = [];
  let size = 0;
  for (const request of requests.slice(1)) {
    const message = request.getProposedMessage();
    const id = message?.getId()?.getString() ?? '';
    const type = message?.getMetadataMap().get('type');
    const contentType = message?.getMetadataMap().get('content-type');
    if (!message || !UUID.test(id) || !type || !contentType)
      return invalid('An event needs a UUID, a type and a content type.');
    const [data, metadata] = [
      Buffer.from(message.getData_asU8()),
      Buffer.from(message.getCustomMetadata_asU8()),
    ];
    size += data.length + metadata.length + type.length * 2;
    if (size > maxAppendSize) return appendTooLarge(maxAppendSize);
    records.push({
      id,
      type,
      contentType,
      data: data.toString('base64'),
      metadata: metadata.toString('base64'),
    });
  }

  if (store.append(stream, expected, records)) {
    const revision = expected + records.length;
    const at = String(store.stream(stream)[revision]?.position ?? 0);
    const position = new streams.AppendResp.Position().setCommitPosition(at).setPreparePosition(at);
    const success = new streams.AppendResp.Success()
      .setCurrentRevision(String(revision))
      .setPosition(position);
    return new streams.AppendResp().setSuccess(success);
  }
  const wrong = new streams.AppendResp.WrongExpectedVersion();
  const current = store.stream(stream).length - 1;
  if (current < 0) wrong.setCurrentNoStream(new shared.Empty());
  else wrong.setCurrentRevision(String(current));
  if (expected < 0) wrong.setExpectedNoStream(new shared.Empty());
  else wrong.setExpectedRevision(String(expected));
  return new streams.AppendResp().setWrongExpectedVersion(wrong);
}
