import { attachmentFault, attachmentsFromJson } from '@kulkutie/event-log';
import { hiddenEditIn } from './hidden-edit';
import { leafOf } from './leaf';
import { rootFromProof } from './merkle';
import { type EvidencePack, isOwnStream, PACK_FORMAT, type PackBody, statementOf } from './pack';
import { openNote, type VerifierKey, withOwnSignature } from './signed-note';
import { parseCheckpoint, parseProof } from './tlog';

export type PackCheck = { readonly pack: EvidencePack; readonly fault?: never } | { readonly fault: string };

/** Needs nothing but its arguments. The fault can quote the pack, so print it as a stranger's text. */
export function checkPack(text: string, key: VerifierKey): PackCheck {
  try {
    const given = JSON.parse(text) as EvidencePack;
    if (given.format !== PACK_FORMAT) return { fault: `it is not a pack of the format ${PACK_FORMAT}` };
    const pack = withoutWitnesses(given, key);
    const fault = hiddenEditIn(text, given) ?? faultOfBody(pack, key);
    if (fault) return { fault };
    const signed = openNote(pack.signature, key);
    if (signed === statementOf(pack) || signed === statementOf(given)) return { pack };
    return { fault: 'it is not what was signed: something has been changed, added or taken out' };
  } catch (error) {
    return {
      fault: error instanceof SyntaxError ? 'it is not whole JSON' : 'it does not have the shape of a pack',
    };
  }
}

/** A witness may sign the checkpoint after the pack is made. Each proof ends with the checkpoint too. */
function withoutWitnesses(pack: EvidencePack, key: VerifierKey): EvidencePack {
  const events = pack.events.map((event) => ({ ...event, proof: withOwnSignature(event.proof, key) }));
  return { ...pack, checkpoint: withOwnSignature(pack.checkpoint, key), events };
}

/** All that holds without the signer's word on the pack itself. */
export function faultOfBody(pack: PackBody, key: VerifierKey): string | undefined {
  const checkpoint = parseCheckpoint(openNote(pack.checkpoint, key) ?? '');
  if (!checkpoint) return `its checkpoint is not signed by the key ${key.name}`;
  let previous = -1;
  for (const event of pack.events) {
    const hashes = parseProof(event.proof, event.index, pack.checkpoint);
    const root = hashes && rootFromProof(leafOf(event), event.index, checkpoint.size, hashes);
    if (!root?.equals(checkpoint.root)) return `event ${event.id} is not in the signed log as it stands here`;
    const { name, fault } = attachmentFault(event.meta ?? {}, attachmentsFromJson(event.attachments)) ?? {};
    if (fault === 'changed')
      return `the ${name} of event ${event.id} is not in the signed log as it stands here`;
    if (event.index <= previous) return `event ${event.id} is repeated or out of order`;
    previous = event.index;
  }
  return gapIn(pack);
}

function gapIn({ subject, streams, events }: PackBody): string | undefined {
  const own = events.filter(({ stream }) => isOwnStream(subject, stream));
  for (const name of new Set([...Object.keys(streams), ...own.map(({ stream }) => stream)])) {
    const revisions = own.filter(({ stream }) => stream === name).map(({ revision }) => revision);
    const gap = revisions.findIndex((revision, place) => revision !== place);
    if (gap >= 0) return `the stream ${name} has a gap: revision ${gap} is missing`;
    if (revisions.length !== streams[name])
      return `the stream ${name} has ${revisions.length} events here, but the pack says ${streams[name] ?? 0}`;
  }
  return undefined;
}
