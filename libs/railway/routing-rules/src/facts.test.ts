import { timetableStream } from '@kulkutie/kinds';
import { factsOfStored } from './facts';

const stream = timetableStream('2026-03-02', '8708');

it("tells a timetable's train without parsing it", () => {
  expect(factsOfStored('timetable', { stream, data: 'not read' }).train).toBe('8708');
});

it("reads a timetable's stations when they are asked for", () => {
  const data = JSON.stringify({ timeTableRows: [{ stationShortCode: 'HKI' }, { stationShortCode: 'PSL' }] });
  expect(factsOfStored('timetable', { stream, data }).stations).toEqual(['HKI', 'PSL']);
});
