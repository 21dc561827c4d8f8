import type { Delivery } from '@kulkutie/api-types';
import { inertLines } from '@kulkutie/audit';
import { digestOf } from './canonical-json';
import type { PlainEvent } from './leaf';

export const PACK_FORMAT = 'kulkutie-evidence/1';

export type PackSubject =
  | { readonly train: string; readonly date: string }
  | { readonly station: string; readonly from?: number; readonly to?: number }
  | { readonly notification: string };

export interface PackEvent extends PlainEvent {
  /** Its place in the log, from 0. */
  readonly index: number;
  /** The signer's reading of routing's records. Those name other trains' events, so they stay out. */
  readonly deliveries: readonly Delivery[];
  readonly proof: string;
}

export interface PackBody {
  readonly format: typeof PACK_FORMAT;
  readonly title: string;
  readonly subject: PackSubject;
  readonly madeAt: string;
  /** The story is as the log's first so many events tell it. */
  readonly through: number;
  /** The subject's own streams, and how many events each had by then. */
  readonly streams: Readonly<Record<string, number>>;
  readonly checkpoint: string;
  readonly events: readonly PackEvent[];
}

export interface EvidencePack extends PackBody {
  /** A signed note of `statementOf` the rest. */
  readonly signature: string;
}

/** Its second line is no number, so it can never pass for a checkpoint. */
export function statementOf(body: PackBody): string {
  return `${PACK_FORMAT}\nsha256 ${digestOf({ ...body, signature: undefined })}\n`;
}

/** Whether a stream holds only this subject's events. A station has no such stream. */
export function isOwnStream(subject: PackSubject, stream: string): boolean {
  const name = stream.slice(stream.indexOf('-') + 1);
  if ('train' in subject) return name === `${subject.date}-${subject.train}`;
  return 'notification' in subject && name === subject.notification;
}

/** Indented, and with nothing in it that could steer a terminal. */
export function packText(pack: EvidencePack): string {
  return `${inertLines(JSON.stringify(pack, null, 2)).join('\n')}\n`;
}
