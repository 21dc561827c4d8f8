// Plays the railway in the rehearsal of docs/cutover.md, by the real clock.
//   node railway.mjs timetable             prints train 27's, leaving in 10 minutes
//   node railway.mjs route SERIAL TRACK    prints ACME's message, and notes the old platform's change in old.csv
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';

const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');
const [what, serial, track] = process.argv.slice(2);

if (what === 'timetable') {
  const train = JSON.parse(read('../timetable.json'));
  const leaves = Date.now() + 10 * 60_000;
  const shift = leaves - Date.parse(train.timeTableRows[0].scheduledTime);
  for (const row of train.timeTableRows) row.scheduledTime = new Date(Date.parse(row.scheduledTime) + shift);
  train.departureDate = new Date(leaves).toLocaleDateString('sv', { timeZone: 'Europe/Helsinki' });
  writeFileSync('day.txt', train.departureDate);
  writeFileSync('old.csv', 'trainNumber,departureDate,stationCode,track,time\n');
  console.log(JSON.stringify(train));
} else {
  const [day, now] = [readFileSync('day.txt', 'utf8'), new Date().toISOString()];
  console.log(
    read('acme-route.xml')
      .replace(/(?<=serial=")\d+/, serial)
      .replace(/(?<=<a:Time>)[^<]+/, now)
      .replace(/(?<=day=")\d+/, day.replaceAll('-', ''))
      .replace('"005"', `"${track.padStart(3, '0')}"`)
      .replace(/(?<=platform=")\d+/, track),
  );
  // The train is planned for track 4.
  if (track !== '4') appendFileSync('old.csv', `27,${day},PSL,${track},${now}\n`);
}
