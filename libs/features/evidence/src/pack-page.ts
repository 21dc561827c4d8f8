import { announcementLine, deliveryLine, eventKindOf, helsinkiTime, summaryOf } from '@kulkutie/audit';
import type { Origin } from '@kulkutie/contracts';
import { asRead, attachmentsFromJson, ERASURE, unseal } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import type { Erasure, TrackChange } from '@kulkutie/kinds';
import type { EvidencePack, PackEvent } from './pack';
import { htmlText as text, printablePage } from './printable-page';

type Row = readonly [name: string, value: string | undefined];

/** A pack for people to read and print. */
export function packAsHtml(pack: EvidencePack): string {
  const erasures = new Map(
    pack.events
      .filter(({ type }) => type === ERASURE)
      .flatMap(({ id, data }) => (data as Erasure).events.map((erased) => [erased.id, id] as const)),
  );
  const facts = table([
    ['Made', helsinkiTime(pack.madeAt)],
    ['Events', `${pack.events.length}, of the log's first ${pack.through}`],
    ...Object.entries(pack.streams).map(([name, count]): Row => ['Whole stream', `${name}: ${count}`]),
  ]);
  return printablePage(
    `Evidence: ${pack.title}`,
    `<p>This page is for reading, and anyone could have edited it. The evidence is the JSON pack:
<code>kulkutie verify PACK --key FILE --html</code> checks that, and prints this page from it. Times are Helsinki's.</p>
<p>A pack shows what the platform recorded. It does not show that a message was true, or that a screen displayed it.
Deliveries, and that nothing is left out, rest on the signer's word.</p>
${facts}
${pack.events.map((event) => section(event, erasures.get(event.id))).join('\n')}
<section><h2>Checkpoint of the log</h2><pre>${text(pack.checkpoint)}</pre>
<h2>Signature of the pack</h2><pre>${text(pack.signature)}</pre></section>`,
  );
}

function section(packed: PackEvent, erasedBy: string | undefined): string {
  const event = packed.remains ? { ...packed, ...packed.remains, withheld: undefined } : packed;
  const { id, index, stream, revision, type, recordedAt, withheld, deliveries } = event;
  const stored = {
    ...event,
    data: JSON.stringify(event.data ?? null),
    meta: JSON.stringify(event.meta ?? {}),
  };
  const attachments = attachmentsFromJson(event.attachments);
  const read = asRead({ ...stored, attachments, position: '', recordedAt: 0 }, 'original');
  const { data, meta } = unseal(read);
  const kind = eventKindOf(type);
  const origin = meta.origin;
  const heading = withheld?.data
    ? 'Withheld: in the same stream, but not of this story'
    : summaryOf(kind, data);
  const facts = table([
    ['Received', origin && `${helsinkiTime(meta.time)}, from ${origin.sender}, as ${origin.format}`],
    ['Mapping', origin?.mapping && `version ${origin.mapping.version}, event ${origin.mapping.id}`],
    ['Recorded', helsinkiTime(recordedAt)],
    [
      'Passengers',
      kind === 'trackchange' && !withheld?.data ? announcementLine(data as TrackChange) : undefined,
    ],
    ['Event', `${kind} ${id}`],
    ['Caused by', meta.causedBy],
    ['Place', `index ${index} in the log, revision ${revision} of ${stream}`],
    ...deliveries.map((delivery): Row => ['Delivery', deliveryLine(delivery)]),
    ['Erased', erasedBy && `its free text and original, by the erasure ${erasedBy}`],
    [
      'Original',
      !erasedBy && !withheld?.data && (withheld || origin) && !read.original
        ? 'withheld, as it holds other messages too'
        : undefined,
    ],
  ]);
  return `<section><h2>${text(heading)}</h2>${facts}${read.original ? original(read.original, origin?.cutFrom) : ''}</section>`;
}

function original(bytes: Buffer, cutFrom: Origin['cutFrom']): string {
  const cut = cutFrom ? `<p>Only the start of ${text(String(cutFrom.length))} bytes was kept.</p>` : '';
  return `${cut}<pre>${text(decodeText(bytes))}</pre>`;
}

function table(rows: readonly Row[]): string {
  const cells = rows.map(([name, value]) =>
    value ? `<tr><th scope="row">${name}</th><td>${text(value)}</td></tr>` : '',
  );
  return `<table>${cells.join('')}</table>`;
}
