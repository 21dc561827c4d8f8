import type { AuditEntry, Original } from '@kulkutie/api-types';
import type { MappingChanged } from '@kulkutie/contracts';
import { datedAt, deliveryLine, faultLine, helsinkiTime, inert, inertLines } from './wording';

/** One entry for a terminal, with a blank line after it. */
export function entryAsText(entry: AuditEntry): string {
  const { verdict, sender, format, msgId, causedBy, note, original, mapping } = entry;
  const arrival = [
    `${verdict}, from sender ${sender}`,
    format && `as ${format}`,
    mapping && `through version ${mapping.version} of its mapping (${mapping.id})`,
    msgId && `Nats-Msg-Id ${msgId}`,
  ];
  const details = [
    `${entry.kind} ${entry.id}${causedBy ? `, caused by ${causedBy}` : ''}`,
    `recorded at ${helsinkiTime(entry.recordedAt)}`,
    ...(verdict ? [arrival.filter(Boolean).join(', ')] : []),
    ...entry.errors.map((error) => `error ${faultLine(error)}`),
    ...entry.warnings.map((warning) => `warning ${faultLine(warning)}`),
    ...(note ? [note] : []),
    ...(entry.erasedBy ? [`its free text and original are erased, by the erasure ${entry.erasedBy}`] : []),
    ...entry.deliveries.map(deliveryLine),
  ].map(inert);
  const lines = [...details, ...(original ? originalLines(original) : [])];
  if (original && mapping && verdict === 'accepted') lines.push('logged as:', `| ${inertJson(entry.data)}`);
  if (entry.kind === 'mapping') lines.push(...quoted((entry.data as MappingChanged).text));
  return `${helsinkiTime(datedAt(entry))}  ${inert(entry.summary)}\n${lines.map((line) => `    ${line}\n`).join('')}\n`;
}

function originalLines({ text, cutFrom }: Original): string[] {
  const heading = cutFrom
    ? `received (the start of ${cutFrom.length} bytes, SHA-256 ${cutFrom.sha256}):`
    : 'received:';
  return [heading, ...quoted(text)];
}

function quoted(text: string | undefined): string[] {
  return text === undefined ? [] : inertLines(text).map((line) => `| ${line}`);
}

/** JSON that means the same, with nothing in it that could steer a terminal. */
export function inertJson(value: unknown): string {
  return inert(JSON.stringify(value));
}
