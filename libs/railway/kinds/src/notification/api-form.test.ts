import { toApiForm, toFeatures } from './api-form';
import { notificationNumber, parseNotificationId } from './notification-id';
import { changed, normalised, oid, WORK } from './notification.fixture';
import { operatingPointsOf } from './notification';

const work = normalised({ ...WORK, schemaLocation: [23.8, 61.5] });

describe("Digitraffic's API form", () => {
  it('has the map location, or on request the schematic one', () => {
    expect(toApiForm(work)).toMatchObject({
      location: [23.7738, 61.4985],
      workParts: [{ locations: [{ workPartIndex: 1 }] }],
    });
    expect(toApiForm(work, true).location).toEqual([23.8, 61.5]);
  });

  it('has a GeoJSON feature for the notification and for each range', () => {
    expect(toFeatures(work, true)).toMatchObject([
      {
        geometry: { type: 'Point', coordinates: [23.8, 61.5] },
        properties: { id: work.id, state: 'ACTIVE' },
      },
      { geometry: { type: 'MultiLineString' }, properties: { notificationId: work.id } },
      { geometry: { type: 'Point' }, properties: { elementId: oid('24.118630') } },
    ]);
  });

  it('has a feature for a whole location only if it has coordinates', () => {
    const whole = changed(WORK, { 'workParts[0].locations[0].identifierRanges': [] });
    expect(toFeatures(normalised(whole))).toHaveLength(1);
    expect(
      toFeatures(normalised(changed(whole, { 'workParts[0].locations[0].location': [24, 61] })))[1],
    ).toEqual({
      type: 'Feature',
      geometry: { type: 'Point', coordinates: [24, 61] },
      properties: {
        notificationId: work.id,
        workPartIndex: 1,
        locationType: 'WORK',
        operatingPointId: oid('39.119274'),
      },
    });
  });
});

describe('what people call things', () => {
  it('is RT or LR and a number', () => {
    expect(['rt 12', 'LR12', '12'].map((text) => parseNotificationId(text))).toEqual([
      '1.2.246.586.7.1.12',
      '1.2.246.586.7.2.12',
      undefined,
    ]);
    expect(notificationNumber('1.2.246.586.7.2.12')).toBe('LR12');
  });
});

it("names a notification's operating points", () => {
  expect(operatingPointsOf(work)).toEqual([oid('39.119274')]);
});
