import { readTheirChanges } from './their-changes';

const HEADER = 'trainNumber,departureDate,stationCode,track,time';
const CHANGE = {
  trainNumber: '27',
  departureDate: '2026-03-02',
  stationCode: 'LÄ',
  track: '5',
  time: '2026-03-02T06:25:00.000Z',
};
const read = (text, encoding?) => readTheirChanges('theirs', Buffer.from(text, encoding));

it.each([
  ['plain CSV', `${HEADER}\n27,2026-03-02,LÄ,5,2026-03-02T06:25:00Z`],
  [
    "a Finnish spreadsheet's",
    'Raidemuutokset;;;;\r\nTime;Train number;departure_date;Station code;Track;Note\r\n2.3.2026 8.25;0027;2.3.2026;lä;005;x\r\n;;;;\r\n',
    'latin1',
  ],
  [
    'UTF-16 with tabs',
    `\ufeff${HEADER}\n27,2026-03-02,LÄ,5,2026-03-02 08:25`.replaceAll(',', '\t'),
    'utf16le',
  ],
  ['whole numbers with a point', `${HEADER}\n27.0,2026-03-02,LÄ,5.0,2026-03-02T06:25:00Z`],
  ['JSON Lines', `${JSON.stringify({ ...CHANGE, trainNumber: 27, track: 5 })}\n\n`],
  ['a JSON list', JSON.stringify([CHANGE], undefined, 2)],
])('reads %s', (_name, text, encoding = 'utf8') => expect(read(text, encoding)).toEqual([CHANGE]));

it.each([
  [`${HEADER}\n27,3/2/2026,PSL,5,2026-03-02 08:25`, 'row 1: departureDate is "3/2/2026"'],
  [`${HEADER}\n27,2026-03-02,PSL,5,2.3.2026`, 'row 1: time is "2.3.2026"'],
  [`${HEADER}\n27,2026-03-02,PSL,5,08:25`, 'row 1: time is "08:25"'],
  [`${JSON.stringify(CHANGE)}\n${JSON.stringify({ ...CHANGE, track: '' })}`, 'row 2: track is missing'],
  ['', 'theirs is empty'],
  ['juna;raide\n27;5', 'one of them trainNumber'],
  [`[${JSON.stringify(CHANGE)},`, 'row 2'],
])('refuses %j', (text, cause) => expect(() => read(text)).toThrow(cause));
