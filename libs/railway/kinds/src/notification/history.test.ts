import { DuplicateIndex } from '../duplicate-index';
import { type Admission, versionEntry } from '../duplicate-rules';
import { differencesBetween } from './differences';
import { admitNotification } from './history';
import { changed, type Json, normalised, RESTRICTION, WORK } from './notification.fixture';

const RANGES = 'workParts[0].locations[0].identifierRanges';
const AS_SERVED = { description: null, 'workParts[0].description': null };
const ranges = (normalised(WORK).workParts?.[0].locations[0].identifierRanges ?? []) as unknown[];

/** The verdict on the last, after the others have been sent. */
function send(...versions: Json[]): Admission {
  const log = new DuplicateIndex();
  return versions
    .map((raw, index) => {
      const admission = admitNotification(normalised(raw), (key, atMost) => log.find(key, atMost));
      if (admission.status === 'accepted')
        log.add({ id: `event ${index}`, ...versionEntry(JSON.stringify(admission.data)) });
      return admission;
    })
    .at(-1)!;
}
const version = (number: number, values: Json = {}): Json => changed(WORK, { version: number, ...values });

describe('the history of a notification', () => {
  it('starts with nothing to compare with', () => {
    expect(send(WORK)).toEqual({
      status: 'accepted',
      data: { ...normalised(WORK), change: { latest: true, differences: [] } },
    });
  });

  it('says what each version changed', () => {
    expect(send(WORK, version(2, { state: 'FINISHED', description: null }))).toMatchObject({
      data: {
        change: {
          latest: true,
          previousVersion: 1,
          differences: [
            { field: 'state', change: 'changed', before: 'ACTIVE', after: 'FINISHED' },
            { field: 'description', change: 'removed' },
          ],
        },
      },
    });
  });

  it('takes the same version again as a duplicate, even after newer ones', () => {
    expect(send(WORK, version(2), WORK)).toEqual({ status: 'duplicate', id: 'event 0' });
  });

  it("takes an event's own data as a duplicate", () => {
    const { data } = send(WORK, version(2, { state: 'PASSIVE' })) as { data: object };
    expect(send(WORK, version(2, { state: 'PASSIVE' }), { ...data })).toEqual({
      status: 'duplicate',
      id: 'event 1',
    });
  });

  it("takes Digitraffic's copy as a duplicate, though it has fewer fields and another order", () => {
    expect(send(WORK, version(1, { [RANGES]: ranges.toReversed() })).status).toBe('duplicate');
    expect(send(RESTRICTION, { ...normalised(RESTRICTION), description: null }).status).toBe('duplicate');
  });

  it("takes RUMA's original after Digitraffic's copy as a duplicate, and says what that leaves out", () => {
    expect(send(version(1, AS_SERVED), WORK)).toMatchObject({
      status: 'duplicate',
      warnings: [{ code: 'COPY_CAME_FIRST' }],
    });
    expect(send(version(1, AS_SERVED), version(1, { state: 'PASSIVE' })).status).toBe('rejected');
  });

  it("knows a switch by the Point that Digitraffic keeps of RUMA's GeometryCollection", () => {
    const point = [23.77, 61.5];
    const withSwitch = (location: unknown, values = {}) =>
      version(1, { [RANGES]: [{ elementId: '1.2.246.586.1.24.1', location }], ...values });
    const geometries = [
      { type: 'LineString', coordinates: [point, [23.78, 61.5]] },
      { type: 'Point', coordinates: point },
    ];
    const original = withSwitch({ type: 'GeometryCollection', geometries });
    const copy = withSwitch(point, AS_SERVED);
    expect([send(original, copy).status, send(copy, original).status]).toEqual(['duplicate', 'duplicate']);
    expect(send(original, withSwitch([23.78, 61.5], AS_SERVED)).status).toBe('rejected');
  });

  it.each([{ state: 'FINISHED' }, { description: 'Other' }, { mine: 1 }, { location: null }])(
    'rejects the same version with %j',
    (values) => {
      const named = expect.stringContaining('RT1001');
      expect(send(WORK, version(1, values))).toEqual({
        status: 'rejected',
        errors: [{ code: 'VERSION_CLASH', field: 'version', message: named }],
      });
    },
  );

  it('lets a late version join without becoming the latest', () => {
    expect(send(WORK, version(3), version(2))).toMatchObject({
      data: { change: { latest: false, previousVersion: 1 } },
      warnings: [{ code: 'LATE_VERSION' }],
    });
    expect(send(version(10), version(2), version(11))).toMatchObject({
      data: { change: { latest: true, previousVersion: 10 } },
    });
  });

  it('lists no more differences than fit an event', () => {
    const many = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`field${n}`, n]));
    const { data } = send({ ...WORK, first: 1 }, version(2, { first: 1, ...many })) as { data: Json };
    expect(data).toMatchObject({ change: { differences: { length: 50 }, moreDifferences: 10 } });
  });
});

describe('the difference between two versions', () => {
  const after = (values: Json): unknown =>
    differencesBetween(normalised(WORK), normalised(version(2, values)));

  it('is one for one range removed from the front', () => {
    expect(after({ [RANGES]: ranges.slice(1) })).toEqual([
      { field: `${RANGES}[0]`, change: 'removed', before: ranges[0] },
    ]);
  });

  it('has the whole path of a deep change, and leaves coordinates out', () => {
    expect(after({ [`${RANGES}[1].elementId`]: '24.5', location: [24, 61] })).toEqual([
      {
        field: `${RANGES}[1].elementId`,
        change: 'changed',
        before: '1.2.246.586.1.24.118630',
        after: '1.2.246.586.1.24.5',
      },
      { field: 'location', change: 'changed' },
    ]);
  });
});
