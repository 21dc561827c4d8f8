import { IsOptional } from 'class-validator';
import { arrayOf, Described, EVENT_ID, schemaOf, TEXT, TIME } from '@kulkutie/basics';
import type { KindDefinition } from '../definition';
import { keys } from '../filing';
import { NOTIFICATION_ID } from '../notification/field-types';
import { notificationNumber } from '../notification/notification-id';

export class ErasedEvent {
  @Described(EVENT_ID) readonly id!: string;
  @Described(TEXT) readonly stream!: string;
  @Described({ type: 'integer', minimum: 0 }) readonly revision!: number;
  /** The digest of what is left of an event whose hash covered its text. */
  @IsOptional() @Described(TEXT) readonly remains?: string;
}

export class Erasure {
  @Described(TEXT) readonly author!: string;
  @Described(TEXT) readonly reason!: string;
  @IsOptional() @Described(NOTIFICATION_ID) readonly notificationId?: string;
  /** They were erased for having been recorded before this. */
  @IsOptional() @Described(TIME.schema) readonly before?: string;
  @Described(arrayOf(schemaOf(ErasedEvent), { minItems: 1 })) readonly events!: readonly ErasedEvent[];
  /** Those whose rules gave them the text, beside `all`. */
  @Described(arrayOf(TEXT)) readonly destinations!: readonly string[];
}

export const erasure: KindDefinition<Erasure> = {
  title: 'Erasure',
  schema: schemaOf(Erasure, 'The free text and originals of these events are erased. Erase your copies too.'),
  example: {
    author: 'maija@ops1',
    reason: 'Request 2026-114',
    notificationId: '1.2.246.586.7.1.1001',
    events: [
      { id: '5d1c0b52-7f3e-8a41-a6d2-0c9e4b7a1f30', stream: 'trackwork-1.2.246.586.7.1.1001', revision: 0 },
    ],
    destinations: ['liike'],
  } satisfies Erasure,
  facts: { addressees: ({ destinations }) => destinations },
  filing: ({ notificationId, events }) => ({
    keys: [
      ...(notificationId ? [keys.notification(notificationId, 'erasure')] : []),
      ...events.map(({ id }) => keys.erased(id)),
    ],
  }),
  summary({ author, reason, notificationId, events }) {
    const what = events.length === 1 ? '1 event' : `${events.length} events`;
    const whose = notificationId ? ` of ${notificationNumber(notificationId)}` : '';
    return `${author} erased the free text and originals of ${what}${whose}: ${reason}`;
  },
};
