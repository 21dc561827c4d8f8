import { words } from '@kulkutie/basics';
import { aboutText } from '../about';
import type { InputKindDefinition } from '../definition';
import { type Admission, type FindEarlier, PLACING_SENDER, versionEntry } from '../duplicate-rules';
import { keys } from '../filing';
import { checkNotification } from './checking/check-notification';
import { withoutFreeText } from './free-text';
import { admitNotification } from './history';
import {
  type LoggedNotification,
  type Notification,
  type NotificationKind,
  operatingPointsOf,
  stationCodesOf,
} from './notification';
import { notificationNumber, notificationStream, parseNotificationId } from './notification-id';
import { TRACK_WORK_SCHEMA, RESTRICTION_SCHEMA } from './notification.dto';

type Definition = InputKindDefinition<LoggedNotification, Placed>;

interface Placed {
  readonly notification: Notification;
  readonly stationCodes: readonly string[];
}

const FIELDS_NAMED = 4;
const facts: Definition['facts'] = {
  state: ({ state }) => state,
  operatingPoint: operatingPointsOf,
  stations: ({ change }) => change?.stationCodes,
  formerStations: ({ change }) => change?.formerStationCodes,
  history: ({ change }) => change?.latest === false,
};

export const trackwork: Definition = {
  ...commonParts('trackwork'),
  title: 'Track work',
  schema: TRACK_WORK_SCHEMA,
  example: 'examples/tampere-track-work.json',
  facts,
};

export const restriction: Definition = {
  ...commonParts('restriction'),
  title: 'Restriction',
  schema: RESTRICTION_SCHEMA,
  example: 'examples/restriction.json',
  facts: { ...facts, restrictionType: ({ limitation }) => limitation },
};

function commonParts(kind: NotificationKind): Omit<Definition, 'title' | 'example' | 'facts' | 'schema'> {
  return {
    formats: ['json'],
    decoding: {
      // The HTTP API's `{ id, versions }` holds a notification's whole history.
      parts: (value) => (!('version' in value) && Array.isArray(value.versions) ? value.versions : undefined),
    },
    registers: ['elements'],
    check(shape, { elements }) {
      const checked = checkNotification(kind, shape, elements);
      if (!checked.ok) return checked;
      const notification = checked.value;
      return { ...checked, value: { notification, stationCodes: stationCodesOf(notification, elements) } };
    },
    messageOf: ({ notification }) => notification,
    about: (shape) => ({ notificationId: parseNotificationId(aboutText(shape.id) ?? '', kind) }),
    stream: ({ notification }) => notificationStream(kind, notification),
    duplicates: { indexEntry: versionEntry, admit },
    filing: ({ id }) => ({ keys: [keys.notification(id, kind)] }),
    summary,
    withoutFreeText,
    tailLine: ({ id, version, state, limitation }) => words(`${id} version ${version}`, state, limitation),
  };
}

/** The stations are logged, so that routing needs no register, and a replay routes alike. */
function admit({ notification, stationCodes }: Placed, earlier: FindEarlier, sender?: string): Admission {
  const admission = admitNotification(notification, earlier);
  const latest = sender === PLACING_SENDER && earlier('');
  if (latest) {
    const { change = { latest: true, differences: [] } } = JSON.parse(
      latest.data,
    ) as Partial<LoggedNotification>;
    const formerStationCodes = change.stationCodes ?? [];
    const isSame = admission.status === 'duplicate' && admission.id === latest.id;
    return isSame && stationCodes.some((code) => !formerStationCodes.includes(code))
      ? {
          status: 'accepted',
          data: { ...notification, change: { ...change, stationCodes, formerStationCodes } },
        }
      : { status: 'duplicate', id: latest.id };
  }
  if (admission.status !== 'accepted' || stationCodes.length === 0) return admission;
  const data = admission.data as LoggedNotification;
  return { ...admission, data: { ...data, change: { ...data.change, stationCodes } } };
}

function summary({ id, version, state, limitation, change }: LoggedNotification): string {
  const fields = change.differences.map(({ field }) => field);
  const more = fields.length + (change.moreDifferences ?? 0) - FIELDS_NAMED;
  const changed = `${fields.slice(0, FIELDS_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
  return words(
    `${notificationNumber(id)} version ${version}: ${state}${limitation ? `, ${limitation}` : ''}.`,
    !change.latest && 'It came late, and is not the latest.',
    change.formerStationCodes &&
      `Its elements have come, and place it at ${change.stationCodes?.join(', ')}.`,
    fields.length > 0 && `Changed from version ${change.previousVersion}: ${changed}`,
  );
}
