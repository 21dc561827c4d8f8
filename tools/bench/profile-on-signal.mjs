// Loaded into each service by `--profile`. SIGUSR2 starts a CPU profile, and the next one ends it. A file answers each.
import { renameSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector';

const session = new Session();
session.connect();
session.post('Profiler.enable');
let isOn = false;
process.on('SIGUSR2', () => {
  isOn = !isOn;
  session.post(isOn ? 'Profiler.start' : 'Profiler.stop', (error, result) => {
    const answer = `${process.env.BENCH_PROFILES}/${process.pid}`;
    writeFileSync(`${answer}.partial`, JSON.stringify(result?.profile ?? error));
    renameSync(`${answer}.partial`, answer);
  });
});
