import { LRUCache } from 'lru-cache';
import { justAfter, knowsKind, registerAt } from '@kulkutie/conflicts';
import type { RulesApplied } from '@kulkutie/contracts';
import {
  ELEMENT_KINDS,
  type ElementKind,
  type ElementRegister,
  namesStation,
  platformsOf,
  pointsAt,
  type Station,
  translated,
} from '@kulkutie/kinds';
import { parseRules, type Rules } from '@kulkutie/routing-rules';
import { endOf, keys } from '../keys';
import { dataOf, LATEST, type View } from '../view';

const parsedRules = new LRUCache<string, ReturnType<typeof parseRules>>({
  max: 8,
  memoMethod: (text) => parseRules(text, 'log'),
});

/** By code. */
export function stations(view: View): Station[] {
  return entries(view, keys.stationEntry(''));
}

export function translatedStations(view: View): Station[] {
  const register = registerOf(view);
  return stations(view).map((station) => {
    const own = pointsAt(register, station.stationShortCode).filter(
      (one) => one.station === station.stationShortCode,
    );
    return translated(station, own.findLast(namesStation));
  });
}

/** The position that follows every element and notification of the view. */
export function afterFacts(view: View): string {
  const last = 'SELECT position FROM facts WHERE recorded <= @asOf ORDER BY id DESC LIMIT 1';
  return justAfter(view.one<{ position: string }>(last)?.position ?? '');
}

export function registerOf(view: View): ElementRegister {
  return registerAt(view.facts(), afterFacts(view));
}

export function hasElements(view: View, kinds: readonly ElementKind[] = ELEMENT_KINDS): boolean {
  return kinds.some((kind) => knowsKind(view.facts(), kind, afterFacts(view)));
}

/** The commercial tracks that the register lists at a station, in order. None if it does not know the station's. */
export function platformsAt(view: View, stationCode: string): string[] {
  return platformsOf(registerOf(view), stationCode);
}

/** The rules that hold for the event with this `seq`, or for the next one to come. */
export function rulesInForce(view: View, seq = LATEST): { version: number; rules: Rules } | undefined {
  // Version 1 holds from the very start, also for messages that were logged before it.
  const first = (): RulesApplied | undefined => view.under(keys.kind('rules')).map(dataOf<RulesApplied>)[0];
  const applied = entry<RulesApplied>(view, keys.kind('rules'), seq) ?? first();
  const parsed = applied && parsedRules.memo(applied.text);
  return applied && parsed?.ok ? { version: applied.version, rules: parsed.rules } : undefined;
}

function entry<Data>(view: View, key: string, before = LATEST): Data | undefined {
  const row = view.one(
    `SELECT * FROM events
     WHERE seq = (SELECT max(seq) FROM marks WHERE key = @key AND recorded <= @asOf AND seq < @before)`,
    { key, before },
  );
  return row && dataOf<Data>(row);
}

function entries<Data>(view: View, prefix: string): Data[] {
  const sql = `SELECT e.data FROM (
      SELECT key, max(seq) AS seq FROM marks WHERE key >= @prefix AND key < @end AND recorded <= @asOf GROUP BY key
    ) m CROSS JOIN events e ON e.seq = m.seq ORDER BY m.key`;
  return view.all(sql, { prefix, end: endOf(prefix) }).map((row) => dataOf<Data>(row));
}
