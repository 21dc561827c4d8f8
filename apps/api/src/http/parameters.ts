import { DAY_FORMS, MOMENT_FORMS, parseMoment, parseTypedDay } from '@kulkutie/audit';
import { isStationCode, isTrainNumber, normaliseStationCode, normaliseTrainNumber } from '@kulkutie/basics';
import { INPUT_KINDS, KINDS } from '@kulkutie/kinds';
import { LIMITATIONS, parseNotificationId, TRACK_WORK_STATES } from '@kulkutie/kinds';

export const MAX_LIMIT = 2500;
export const MAX_TEXT = 256;

export interface Parameter<Value> {
  /** For the OpenAPI document. */
  readonly about: string;
  /** Ends the sentence "it must be". */
  readonly form: string;
  readonly schema: object;
  /** Undefined for a wrong value. */
  readonly parse: (text: string) => Value | undefined;
}

type Form<Value> = Omit<Parameter<Value>, 'about'>;

const STRING = { type: 'string' };

const text: Form<string> = {
  form: `at most ${MAX_TEXT} characters`,
  schema: STRING,
  parse: (value) => (value.length <= MAX_TEXT ? value : undefined),
};

const moment = (edge: 'start' | 'end'): Form<number> => ({
  form: MOMENT_FORMS,
  schema: { ...STRING, examples: ['2020-07-15T03:57:00Z'] },
  parse: (value) => parseMoment(value, edge),
});

const whole = (minimum: number, maximum?: number): Form<number> => ({
  form: `a whole number from ${minimum}${maximum === undefined ? '' : ` to ${maximum}`}`,
  schema: { type: 'integer', minimum, maximum },
  parse: (value) =>
    /^\d{1,20}$/.test(value) && +value >= minimum && +value <= (maximum ?? Infinity) ? +value : undefined,
});

const oneOf = <Choice extends string>(choices: readonly Choice[]): Form<Choice> => ({
  form: `one of ${choices.join(', ')}`,
  schema: { ...STRING, enum: choices },
  parse: (value) => choices.find((choice) => choice.toLowerCase() === value.trim().toLowerCase()),
});

const listOf = <Choice extends string>(choices: readonly Choice[]): Form<Choice[]> => ({
  form: `some of ${choices.join(', ')}, with commas between`,
  schema: { type: 'array', items: oneOf(choices).schema },
  parse(value) {
    const items = value.split(',').map(oneOf(choices).parse);
    return items.every((item) => item !== undefined) ? items : undefined;
  },
});

const flag: Form<boolean> = {
  form: 'true or false',
  schema: { type: 'boolean' },
  parse: (value) => (/^(true|1)$/i.test(value) ? true : /^(false|0)$/i.test(value) ? false : undefined),
};

const name = (
  form: string,
  normalise: (text: string) => string,
  holds: (text: string) => boolean,
): Form<string> => ({
  form,
  schema: STRING,
  parse: (value) => (holds(normalise(value)) ? normalise(value) : undefined),
});

const station = name('a station code, such as PSL', normaliseStationCode, isStationCode);
const day: Form<string> = { form: DAY_FORMS, schema: { ...STRING, format: 'date' }, parse: parseTypedDay };
const count = (which: string): Parameter<number> => ({
  ...whole(0),
  about: `How many trains that ${which}. By default 5.`,
});
const minutes = (which: string): Parameter<number> => ({
  ...whole(0),
  about: `Trains that ${which} within this many minutes.`,
});

/** Those of Digitraffic's routes for trains, under its names. */
const OF_TRAINS = {
  departure_station: { ...station, about: 'Where the journey starts.' },
  arrival_station: { ...station, about: 'Where the journey ends.' },
  departure_date: { ...day, about: 'Only trains with this departure date, in place of a period.' },
  startDate: { ...moment('start'), about: 'The earliest departure. By default now.' },
  endDate: { ...moment('end'), about: 'The latest departure. By default 24 hours after `startDate`.' },
  include_deleted: { ...flag, about: 'Include deleted trains.' },
  include_nonstopping: { ...flag, about: 'Include trains that only pass.' },
  arrived_trains: count('have arrived'),
  arriving_trains: count('will arrive'),
  departed_trains: count('have left'),
  departing_trains: count('will leave'),
  minutes_before_departure: minutes('will leave'),
  minutes_after_departure: minutes('have left'),
  minutes_before_arrival: minutes('will arrive'),
  minutes_after_arrival: minutes('have arrived'),
  train_categories: {
    form: `names such as Commuter, with commas between, in ${text.form}`,
    schema: { type: 'array', items: STRING },
    parse: (value: string) => text.parse(value)?.split(/\s*,\s*/),
    about: 'Only these categories.',
  },
};

/** Every path and query parameter. One definition both reads a value and documents it. */
export const PARAMETERS = {
  ...OF_TRAINS,
  asOf: { ...moment('end'), about: 'Answer as at this time.' },
  from: { ...moment('start'), about: 'The start of the period.' },
  to: { ...moment('end'), about: 'The end of the period, which is not in it.' },
  start: { ...moment('start'), about: 'The earliest `modified`. By default 7 days before `asOf`, or now.' },
  end: { ...moment('end'), about: 'The latest `modified`. By default `asOf`, or now.' },
  date: { ...day, about: 'The departure date.' },
  train: {
    ...name('up to 6 letters and digits', normaliseTrainNumber, isTrainNumber),
    about: 'The train number.',
  },
  station: { ...station, about: 'The station code.' },
  notification: {
    form: "a notification's ID, RT123 or LR123",
    schema: STRING,
    parse: (value: string) => parseNotificationId(value),
    about: "A notification's ID, or its number as RT123 or LR123.",
  },
  id: { ...text, about: 'The ID.' },
  version: { ...whole(0), about: 'The version. In a list: only those with a higher one.' },
  limit: { ...whole(1, MAX_LIMIT), about: 'The most to give.' },
  before: { ...text, about: 'Where the page before ended. The `Link` header has it.' },
  after: { ...text, about: 'Where the page before ended. The `Link` header has it.' },
  state: { ...listOf(TRACK_WORK_STATES), about: 'Only these states.' },
  limitation: { ...oneOf(LIMITATIONS), about: 'Only restrictions of this type.' },
  ended: { ...flag, about: 'Only those that have ended, by their state or their time, or only the others.' },
  schema: { ...flag, about: 'Give schematic locations in place of map locations.' },
  originals: { ...flag, about: 'Include each message as it was received.' },
  format: {
    ...oneOf(['json', 'csv', 'text', 'html']),
    about: 'By default json. A report can also be csv or text, and an evidence pack html.',
  },
  severity: { ...oneOf(['CONFLICT', 'NOTICE']), about: 'Only this severity.' },
  kind: { ...oneOf(INPUT_KINDS), about: 'The kind of message.' },
  kinds: { ...listOf([...KINDS, 'rejected']), about: 'Only these kinds.' },
  sender: { ...text, about: "The sender's name." },
  code: { ...text, about: "A fault's code, such as ERR1." },
  field: {
    ...text,
    about: "A fault's field. Any index matches any other. Empty means a fault of the whole message.",
  },
  q: {
    ...text,
    about:
      'A train, a station, an RT or LR number, or a message ID. For notifications: words in their texts, places or elements.',
  },
} as const satisfies Record<string, Parameter<unknown>>;

export type ParameterName = keyof typeof PARAMETERS;

export type ParameterValues = {
  readonly [Name in ParameterName]: NonNullable<ReturnType<(typeof PARAMETERS)[Name]['parse']>>;
};
