import {
  checkFields,
  DAY,
  EVENT_ID,
  fromText,
  Mandatory,
  Optional,
  schemaOf,
  shortText,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import { aboutRun } from '../about';
import type { InputKindDefinition } from '../definition';
import { keys } from '../filing';
import { Author } from '../override/check-override';

const UUID = fromText("a conflict's or an impact's event ID", EVENT_ID, (text) =>
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? text.toLowerCase() : undefined,
);

/** An operator's word that they have seen a conflict or an impact. */
export interface Acknowledgement {
  readonly eventId: string;
  /** With both of these, it is in that run's audit. */
  readonly trainNumber?: string;
  readonly departureDate?: string;
  readonly note?: string;
  readonly author: string;
}

class AcknowledgementFields {
  @Mandatory(UUID) eventId!: string;
  @Optional(TRAIN_NUMBER) trainNumber?: string;
  @Optional(DAY) departureDate?: string;
  @Optional(shortText(500)) note?: string;
}

export const acknowledgement: InputKindDefinition<Acknowledgement> = {
  title: 'Acknowledgement',
  schema: {
    description: 'An operator has seen a conflict or an impact. The platform adds `author`.',
    ...schemaOf(AcknowledgementFields, Author),
  },
  example: { eventId: '5d1c0b52-7f3e-8a41-a6d2-0c9e4b7a1f30', note: 'Traffic control knows' },
  formats: ['json'],
  operatorsOnly: true,
  decoding: { ownFields: new Set(['eventid']) },
  registers: [],
  check(sent, { sender }) {
    const checked = checkFields(AcknowledgementFields, sent);
    return checked.ok ? { ...checked, value: { ...checked.value, author: sender } } : checked;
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
  summary: ({ author, eventId, note }) => `${author} acknowledged ${eventId}${note ? `: ${note}` : ''}`,
};
