import { helsinkiDay } from '@kulkutie/basics';

/** Where the read models keep an event. */
export interface Filing {
  readonly keys: readonly string[];
  /** The sender's own ID for the message. */
  readonly messageId?: string;
  /** When it happened on the railway, which may be long before it was received. For a judgement, its run's date. */
  readonly happened?: number;
  readonly version?: number;
  /** Whether it replaces its run's earlier events of its kind, where the event says so. */
  readonly replaces?: boolean;
}

/** Every mark holds its key, so the commonest kinds go by a letter. */
const LETTERS: Readonly<Record<string, string>> = { routeset: 'R', judgement: 'J', timetable: 'T' };
const short = (kind: string): string => LETTERS[kind] ?? kind;

/** The keys of the read models' one index, `marks`. Under each key are events, by time. */
export const keys = {
  kind: (kind: string): string => `k/${short(kind)}`,
  kindAtStation: (kind: string, station: string): string => `k/${kind}/${station}`,
  /** Leave out the last parts for a prefix. */
  train: (train: string, date?: string, kind = ''): string =>
    date === undefined ? `t/${train}/` : `t/${train}/${date}/${short(kind)}`,
  stationDay: (station: string, date = ''): string => `s/${station}/${date}`,
  clientSystem: (name: string): string => `c/${name}`,
  notification: (id: string, kind = ''): string => `n/${id}/${kind}`,
  acknowledged: (eventId: string): string => `a/${eventId}`,
  erased: (eventId: string): string => `x/${eventId}`,
  unknownPlatform: (date: string, train = ''): string => `u/${date}/${train}`,
  rejectedSender: (sender: string): string => `r/${sender}`,
  trialSender: (sender: string): string => `T/${sender}`,
  rejectedCode: (code: string): string => `f/${code}`,
  stationEntry: (code: string): string => `S/${code}`,
} as const;

interface AtStation {
  readonly stationCode: string;
  readonly trainNumber?: string;
  readonly departureDate?: string;
}

/** Files an event under its station and its train. `time` is when it happened. */
export function fileAtStation(kind: string, event: AtStation, time: string, more: string[] = []): Filing {
  const happened = Date.parse(time);
  const date = event.departureDate ?? helsinkiDay(happened);
  const found = [
    ...more,
    keys.kindAtStation(kind, event.stationCode),
    keys.stationDay(event.stationCode, date),
  ];
  if (event.trainNumber !== undefined) found.push(keys.train(event.trainNumber, date, kind));
  return { keys: found, happened };
}
