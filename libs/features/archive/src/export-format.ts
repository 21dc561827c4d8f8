import { UserError } from '@kulkutie/errors';
import {
  attachmentsFromJson,
  attachmentsToJson,
  LOG_FORMAT,
  type SealedEvent,
  type StoredEvent,
  whyUnfit,
} from '@kulkutie/event-log';
import type { ArchivedPart } from './archived-part';
import type { MarkedSeal } from './bookmark';
import { findSeal, type Seal, sealText } from './seal';

// An export is a header line, a line for each event in log order, and a last line with the seal.

export interface Header {
  /** In an increment: the seal of all that came before it. */
  readonly after: Seal | undefined;
  /** In the whole export of an archived log. */
  readonly archived?: ArchivedPart;
}

export function headerLine(after?: Seal, archived?: ArchivedPart): string {
  return `${JSON.stringify({ kulkutie: 'event-log', format: LOG_FORMAT, after: after && sealText(after), archived })}\n`;
}

/** Only an archive tells which events were imported, as its readers must know whether they were ever routed. */
export function eventLine(
  { stream, revision, id, type, hash, data, meta, ...event }: StoredEvent,
  wasImported?: true,
): string {
  const recordedAt = new Date(event.recordedAt).toISOString();
  const head = JSON.stringify({
    stream,
    revision,
    id,
    type,
    hash,
    recordedAt,
    number: event.number,
    wasImported,
  }).slice(0, -1);
  const tail = event.attachments
    ? `,"attachments":${JSON.stringify(attachmentsToJson(event.attachments))}`
    : '';
  return `${head},"data":${data},"meta":${meta}${tail}}\n`;
}

export function sealLine({ bookmark, ...seal }: MarkedSeal, times: string): string {
  return `${JSON.stringify({ events: seal.events, seal: sealText(seal), times, bookmark })}\n`;
}

/** The seal in any line of text, with its bookmark if the line ends an export. */
export function sealIn(line: string): MarkedSeal | undefined {
  const seal = findSeal(line);
  const bookmark = seal && (objectIn(line)?.['bookmark'] as MarkedSeal['bookmark']);
  return Array.isArray(bookmark?.order) ? seal && { ...seal, bookmark } : seal;
}

export interface LastLine extends Seal {
  /** Absent where the events have no times of recording. */
  readonly times?: string;
}

/** A line that no export holds. The message goes on from "line N". */
export class BadLine extends Error {}

export function checkHeader(line: string, name: string): Header {
  const { kulkutie, format, after, archived } = objectIn(line) ?? {};
  if (kulkutie !== 'event-log' || typeof format !== 'number') {
    throw new UserError(
      `${name} is not from \`kulkutie export\`: its first line is not ${headerLine().trim()}`,
    );
  }
  if (format > LOG_FORMAT) {
    throw new UserError(
      `${name} has format ${format}, and this version reads up to ${LOG_FORMAT}; upgrade Kulkutie`,
    );
  }
  const seal = typeof after === 'string' ? findSeal(after) : undefined;
  if (after !== undefined && !seal) throw new BadLine('has no seal in "after"');
  const part = archived as ArchivedPart | undefined;
  if (part !== undefined && !(Array.isArray(part?.sealer?.order) && Array.isArray(part.files) && !seal))
    throw new BadLine('has no archive in "archived"');
  return { after: seal, archived: part };
}

export function startsIncrement(line: string): boolean {
  return objectIn(line)?.after !== undefined;
}

export function parseLine(line: string): SealedEvent | LastLine {
  const fields = objectIn(line);
  if (!fields) throw new BadLine('is not a JSON object: the file was cut short or changed');
  const text = (name: string): string => {
    const value = fields[name];
    if (typeof value !== 'string' || value === '') throw new BadLine(`has no text in "${name}"`);
    return value;
  };
  // Events are stored as JSON.stringify wrote them, so this gives the hashed text again, however the line is spaced or escaped.
  const json = (name: string): string => {
    if (!(name in fields)) throw new BadLine(`has no "${name}"`);
    try {
      return JSON.stringify(fields[name]);
    } catch {
      throw new BadLine(`is nested too deep in "${name}"`);
    }
  };
  if ('seal' in fields) {
    const seal = findSeal(text('seal'));
    if (!seal) throw new BadLine('has no seal in "seal"');
    return { ...seal, times: 'times' in fields ? text('times') : undefined };
  }
  const { revision, number } = fields;
  if (typeof revision !== 'number') throw new BadLine('has no number in "revision"');
  const recordedAt = 'recordedAt' in fields ? Date.parse(text('recordedAt')) : undefined;
  if (Number.isNaN(recordedAt)) throw new BadLine('has no time in "recordedAt"');
  const event = {
    stream: text('stream'),
    revision,
    id: text('id'),
    type: text('type'),
    hash: text('hash'),
    data: json('data'),
    meta: json('meta'),
    attachments: attachmentsFromJson(fields['attachments']),
    ...(Number.isSafeInteger(number) && Number(number) > 0 && { number: Number(number) }),
    imported: true as const,
    ...(fields['wasImported'] === true && { wasImported: true }),
    recordedAt,
  };
  const unfit = whyUnfit(event);
  if (unfit) throw new BadLine(`cannot be stored: ${unfit}`);
  return event;
}

function objectIn(line: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}
