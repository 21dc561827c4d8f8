import { helsinkiDay, isoTime } from '@kulkutie/basics';
import type { IdentifierRange, Location, Notification } from '@kulkutie/kinds';
import { Dice } from './dice';
import { MINUTE, SECOND } from './durations';
import { elementsAround, operatingPointOf } from './registers';
import { jsonStep, refused, type Step } from './step';
import type { Work } from './works';

/** A notification is first sent this long before it comes into force. */
export const WARNING = 20 * MINUTE;

function rangesOf({ place, track, covers, limitation }: Work): IdentifierRange[] {
  const { switchIn, switchOut, track: rails } = elementsAround(place, track);
  const location = [place.longitude, place.latitude];
  if (covers === 'station') return [];
  if (covers === 'switch') return [{ elementId: switchIn.id, elementRanges: [], location }];
  const range = { elementId1: switchIn.id, elementId2: switchOut.id, specifiers: [] };
  return [
    {
      elementRanges: [{ ...range, trackIds: [rails.id] }],
      ...(limitation === 'TEMPORARY_SPEED_LIMIT' && {
        speedLimit: { speed: 35, signs: true, balises: false },
      }),
      location,
    },
  ];
}

function versionOf(
  work: Work,
  version: number,
  state: 'SENT' | 'ACTIVE' | 'FINISHED',
  at: number,
): Notification {
  const { id, place, limitation, starts, ends } = work;
  const location = [place.longitude, place.latitude];
  const where: Location = {
    locationType: limitation === 'TEMPORARY_SPEED_LIMIT' ? 'SPEED_LIMIT' : 'WORK',
    operatingPointId: operatingPointOf(place).id,
    identifierRanges: rangesOf(work),
    location,
  };
  const shared = {
    id,
    version,
    organization: 'Simulated contractor',
    created: isoTime(starts - WARNING),
    modified: isoTime(at),
    description: `Simulated: ${work.description} at ${place.name}`,
    location,
  };
  if (!limitation) {
    const part = { partIndex: 1, description: work.description, startDay: helsinkiDay(starts) };
    return { ...shared, state, workParts: [{ ...part, advanceNotifications: [], locations: [where] }] };
  }
  return {
    ...shared,
    state: state === 'FINISHED' ? state : 'SENT',
    limitation,
    startDate: isoTime(starts),
    endDate: isoTime(ends + 10 * MINUTE),
    ...(state === 'FINISHED' && { finished: isoTime(at) }),
    locations: [where],
  };
}

/** Every version of one notification, now and then with a repeat or a clashing version. */
export function* workScript(work: Work, seed: string | number): Generator<Step> {
  const dice = new Dice(seed, work.id);
  const step = (notification: Notification, at = Date.parse(notification.modified)): Step =>
    jsonStep(at, 'sim-ruma', work.limitation ? 'restriction' : 'trackwork', notification);

  const announced = versionOf(work, 1, 'SENT', work.starts - WARNING);
  const again = work.starts - 30 * SECOND;
  yield step(announced);
  if (dice.chance(0.1)) yield refused(step(announced, again), 'duplicate');
  if (dice.chance(0.1))
    yield refused(step({ ...announced, description: 'Simulated: a clash' }, again), 'rejected');
  if (!work.limitation) yield step(versionOf(work, 2, 'ACTIVE', work.starts));
  yield step(versionOf(work, work.limitation ? 2 : 3, 'FINISHED', work.ends));
}
