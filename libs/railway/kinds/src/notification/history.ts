import { type Fault, fault } from '@kulkutie/basics';
import type { Admission, EarlierEvent, FindEarlier } from '../duplicate-rules';
import { likenessOf } from './copies';
import { differencesBetween } from './differences';
import { factsOnly, withoutRemoved } from './free-text';
import { type Change, type LoggedNotification, type Notification, withoutChange } from './notification';
import { notificationNumber } from './notification-id';

const MOST_DIFFERENCES = 50;
const LONGEST_PATH = 300;
const COPY_FIRST = fault(
  'COPY_CAME_FIRST',
  'version',
  "is already known from Digitraffic's copy; the fields that only RUMA has are kept from the next version on",
);

function clash(notification: Notification, logged: Notification): Fault {
  const fields = differencesBetween(logged, notification).map(({ field }) => field.slice(0, 80));
  const where = fields.slice(0, 3).join(', ') + (fields.length > 3 ? ` and ${fields.length - 3} more` : '');
  const known = `${notification.version} of ${notificationNumber(notification.id)} is already known`;
  return fault(
    'VERSION_CLASH',
    'version',
    `${known} with other content (${where}); a change needs a new version`,
  );
}

const parsed = ({ data }: EarlierEvent): Notification =>
  withoutChange(JSON.parse(data) as LoggedNotification);

const comparable = (notification: Notification, { erased }: EarlierEvent): Notification =>
  erased ? factsOnly(notification) : notification;

function changeOf(notification: Notification, previous: EarlierEvent | undefined, latest: boolean): Change {
  if (!previous) return { latest, differences: [] };
  const all = differencesBetween(parsed(previous), comparable(notification, previous));
  const differences = all
    .filter(({ field }) => field.length <= LONGEST_PATH)
    .slice(0, MOST_DIFFERENCES)
    .map(withoutRemoved);
  const more = all.length - differences.length;
  return {
    latest,
    previousVersion: previous.version,
    differences,
    ...(more > 0 && { moreDifferences: more }),
  };
}

/** Decides on a checked notification, given the events already in its stream. */
export function admitNotification(notification: Notification, earlier: FindEarlier): Admission {
  const nearest = earlier('', notification.version);
  if (nearest?.version === notification.version) {
    const [arriving, logged] = [comparable(notification, nearest), parsed(nearest)];
    const likeness = likenessOf(arriving, logged);
    if (!likeness) return { status: 'rejected', errors: [clash(arriving, logged)] };
    return {
      status: 'duplicate',
      id: nearest.id,
      ...(likeness === 'original' && { warnings: [COPY_FIRST] }),
    };
  }
  const change = changeOf(notification, nearest, nearest === earlier(''));
  const data = { ...notification, change };
  if (change.latest) return { status: 'accepted', data };
  const complaint = `is ${notification.version}, and a higher one is known; this one only joins the history`;
  return { status: 'accepted', data, warnings: [fault('LATE_VERSION', 'version', complaint)] };
}
