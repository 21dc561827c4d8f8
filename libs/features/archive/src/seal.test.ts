import { hash } from 'node:crypto';
import { sampleEvents } from './sample-log.fixture';
import { Sealer } from './seal';

it('gives the documented seal, wherever it is stopped and taken up again', () => {
  const events = sampleEvents();
  const hashes = events.map((event) => event.hash);
  const [rules] = hashes.splice(1, 1);
  const digest = hash('sha256', `${rules}\n${hash('sha256', hashes.join(''))}`);
  for (let stop = 0; stop <= events.length; stop++) {
    const first = new Sealer();
    for (const event of events.slice(0, stop)) first.add(event);
    const second = new Sealer(JSON.parse(JSON.stringify(first.state)));
    for (const event of events.slice(stop)) second.add(event);
    expect(second.seal).toEqual({ events: 10, digest });
  }
});
