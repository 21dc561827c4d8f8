import { linesOfValue } from './value-lines';

it('writes an added work part out, by names and without coordinates', () => {
  const range = { elementId: 'id', location: [24, 61], elementRanges: [], speedLimit: { speed: 50 } };
  const part = { permissionMinimumDuration: 'PT30M', ranges: [range] };
  expect(linesOfValue('workParts[1]', part, (id) => (id === 'id' ? 'TPE V0041' : id))).toEqual([
    'permissionMinimumDuration: 30 min',
    'ranges:',
    '  elementId: TPE V0041',
    '  speedLimit: speed: 50',
  ]);
});
