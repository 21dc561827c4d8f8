import { IsOptional, IsUUID } from 'class-validator';
import {
  asText,
  checkFields,
  DAY,
  Described,
  EVENT_ID,
  fieldType,
  Is,
  schemaOf,
  shortText,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import { aboutRun } from '../about';
import type { InputKindDefinition } from '../definition';
import { keys } from '../filing';
import { notificationId as idOfKind } from '../notification/field-types';
import { notificationNumber, parseNotificationId } from '../notification/notification-id';
import { AUTHOR, authorOf } from '../override/override';

const UUID = fieldType<string>({
  expected: "a conflict's or an impact's event ID, or the ID of a closure's hit",
  schema: EVENT_ID,
  normalise: asText((text) => text.toLowerCase()),
  rules: [IsUUID('loose')],
});

const ANY_NOTIFICATION = fieldType<string>({
  ...idOfKind('restriction'),
  normalise: asText((id) => parseNotificationId(id)),
});

/** An operator's word that they have seen a conflict, an impact or what a closure hits. */
export class Acknowledgement {
  @Is(UUID) readonly eventId!: string;
  /** For the audit to name. */
  @IsOptional() @Is(ANY_NOTIFICATION) readonly notificationId?: string;
  /** With both of these, it is in that run's audit. */
  @IsOptional() @Is(TRAIN_NUMBER) readonly trainNumber?: string;
  @IsOptional() @Is(DAY) readonly departureDate?: string;
  @IsOptional() @Is(shortText(500)) readonly note?: string;
  @Described(AUTHOR) readonly author!: string;
}

export const acknowledgement: InputKindDefinition<Acknowledgement> = {
  title: 'Acknowledgement',
  schema: schemaOf(
    Acknowledgement,
    'An operator has seen a conflict or an impact. The platform adds `author`.',
  ),
  example: { eventId: '5d1c0b52-7f3e-8a41-a6d2-0c9e4b7a1f30', note: 'Traffic control knows' },
  formats: ['json'],
  operatorsOnly: true,
  decoding: { ownFields: new Set(['eventid']) },
  registers: [],
  check(sent, { sender }) {
    const checked = checkFields(Acknowledgement, sent);
    return checked.ok ? { ...checked, value: { ...checked.value, author: authorOf(sent, sender) } } : checked;
  },
  about: aboutRun,
  stream: ({ eventId }) => `acknowledgement-${eventId}`,
  // The first stands, whoever gives the next.
  duplicates: {
    indexEntry: () => ({ key: '', version: 0, data: '' }),
    admit(data, earlier) {
      const first = earlier('');
      return first ? { status: 'duplicate', id: first.id } : { status: 'accepted', data };
    },
  },
  facts: { train: ({ trainNumber }) => trainNumber },
  filing: ({ eventId, trainNumber, departureDate }) => ({
    keys: [
      keys.acknowledged(eventId),
      ...(trainNumber && departureDate ? [keys.train(trainNumber, departureDate, 'acknowledgement')] : []),
    ],
  }),
  withoutFreeText: (data) => ({ ...data, note: undefined }),
  summary: ({ author, eventId, notificationId, note }) =>
    `${author} acknowledged ${notificationId ? `a hit of ${notificationNumber(notificationId)}` : eventId}${note ? `: ${note}` : ''}`,
};
