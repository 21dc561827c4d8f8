import Sequencer from '@jest/test-sequencer';

const startsPlatform = ({ path }) => /system-tests|campaign|stored-log/.test(path);

/** A fresh clone has no timings to go by, and a long file that starts last leaves the other workers idle. */
export default class SlowFirst extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((a, b) => startsPlatform(b) - startsPlatform(a));
  }
}
