import { isDeepStrictEqual } from 'node:util';
import type { Database, Statement } from 'better-sqlite3';
import type { TrackChange } from '@kulkutie/kinds';
import type { OutcomeDifference } from './difference';

type About = OutcomeDifference['about'];
type Side = 'recorded' | 'replayed';
type Row = Pick<OutcomeDifference, 'about' | 'id' | 'time'> & Record<Side, string | null> & { pair: string };

/** Pairs the recorded track changes and conflicts with those of the replay. */
export class Outcomes {
  /** How many were alike on both sides. */
  readonly alike: Record<About, number> = { trackchange: 0, conflict: 0, impact: 0 };
  private readonly find: Statement<[string], Row>;
  private readonly put: Statement<[Row]>;
  private readonly remove: Statement<[string]>;

  constructor(private readonly db: Database) {
    db.exec('CREATE TABLE outcomes (pair TEXT PRIMARY KEY, id, about, time, recorded, replayed)');
    this.find = db.prepare('SELECT * FROM outcomes WHERE pair = ?');
    this.put = db.prepare('REPLACE INTO outcomes VALUES (@pair, @id, @about, @time, @recorded, @replayed)');
    this.remove = db.prepare('DELETE FROM outcomes WHERE pair = ?');
  }

  /** `data` is JSON text. */
  add(side: Side, about: About, id: string, time: string, data: string): void {
    const pair = pairOf(about, id, data);
    const row = {
      ...(this.find.get(pair) ?? { pair, id, about, time, recorded: null, replayed: null }),
      ...(side === 'recorded' && { id }),
      [side]: data,
    };
    const { recorded, replayed } = row;
    if (recorded && replayed && (recorded === replayed || isAlike(parse(recorded), parse(replayed)))) {
      this.remove.run(pair);
      this.alike[about]++;
    } else {
      this.put.run(row);
    }
  }

  awaitsRecord(about: About, id: string, data: string): boolean {
    return this.find.get(pairOf(about, id, data))?.recorded === null;
  }

  anyAwaitsRecordSince(time: string): boolean {
    return (
      this.db.prepare('SELECT 1 FROM outcomes WHERE recorded IS NULL AND time >= ?').get(time) !== undefined
    );
  }

  *differences(): Generator<OutcomeDifference> {
    for (const { pair, ...row } of this.db
      .prepare<[], Row>('SELECT * FROM outcomes ORDER BY time, rowid')
      .iterate()) {
      yield { ...row, recorded: parse(row.recorded), replayed: parse(row.replayed) };
    }
  }
}

/** A track change's ID depends on what it says, and on the release. Its cause and its call do not. */
function pairOf(about: About, id: string, data: string): string {
  if (about !== 'trackchange') return id;
  const { causedBy, stationCode, appliesTo, scheduledTime } = JSON.parse(data) as TrackChange;
  return JSON.stringify([causedBy, stationCode, appliesTo, scheduledTime]);
}

/** A change that names no call has no `source` of its own on record either. */
function isAlike(recorded: unknown, replayed: unknown): boolean {
  const [one, other] = [recorded, replayed] as Partial<TrackChange>[];
  const ignored = one?.callId === undefined && { callId: undefined, source: undefined };
  return isDeepStrictEqual({ ...one, ...ignored }, { ...other, ...ignored });
}

function parse(json: string | null): unknown {
  return JSON.parse(json ?? 'null');
}
