import { hash } from 'node:crypto';
import {
  announcementLine,
  deliveryLine,
  eventKindOf,
  helsinkiTime,
  inertLines,
  summaryOf,
} from '@kulkutie/audit';
import type { Origin } from '@kulkutie/contracts';
import { asRead, attachmentsFromJson, unseal } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import type { TrackChange } from '@kulkutie/kinds';
import type { EvidencePack, PackEvent } from './pack';

const STYLE = `
body { font: 11pt/1.4 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
section { border-top: 1px solid; }
h2 { font-size: 1em; break-after: avoid; }
th { text-align: left; vertical-align: top; padding-right: 1em; white-space: nowrap; }
tr { break-inside: avoid; }
h2, td, pre { overflow-wrap: anywhere; }
pre { font-size: 8pt; white-space: pre-wrap; border-left: 3px solid #999; padding-left: 1em; }
@media print { body { margin: 0; max-width: none; } }`;

/** The page loads and runs nothing. */
export const PAGE_POLICY = `default-src 'none'; style-src 'sha256-${hash('sha256', STYLE, 'base64')}'`;

type Row = readonly [name: string, value: string | undefined];

/** A pack for people to read and print. */
export function packAsHtml(pack: EvidencePack): string {
  const facts = table([
    ['Made', helsinkiTime(pack.madeAt)],
    ['Events', `${pack.events.length}, of the log's first ${pack.through}`],
    ...Object.entries(pack.streams).map(([name, count]): Row => ['Whole stream', `${name}: ${count}`]),
  ]);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}">
<title>Evidence: ${text(pack.title)}</title><style>${STYLE}</style></head><body><main>
<h1>Evidence: ${text(pack.title)}</h1>
<p>This page is for reading, and anyone could have edited it. The evidence is the JSON pack:
<code>kulkutie verify PACK --key FILE --html</code> checks that, and prints this page from it. Times are Helsinki's.</p>
<p>A pack shows what the platform recorded. It does not show that a message was true, or that a screen displayed it.
Deliveries, and that nothing is left out, rest on the signer's word.</p>
${facts}
${pack.events.map(section).join('\n')}
<section><h2>Checkpoint of the log</h2><pre>${text(pack.checkpoint)}</pre>
<h2>Signature of the pack</h2><pre>${text(pack.signature)}</pre></section>
</main></body></html>
`;
}

function section(event: PackEvent): string {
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
    ['Recorded', helsinkiTime(recordedAt)],
    [
      'Passengers',
      kind === 'trackchange' && !withheld?.data ? announcementLine(data as TrackChange) : undefined,
    ],
    ['Event', `${kind} ${id}`],
    ['Caused by', meta.causedBy],
    ['Place', `index ${index} in the log, revision ${revision} of ${stream}`],
    ...deliveries.map((delivery): Row => ['Delivery', deliveryLine(delivery)]),
    [
      'Original',
      !withheld?.data && (withheld || origin) && !read.original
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

function text(value: string): string {
  return inertLines(value)
    .join('\n')
    .replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}
