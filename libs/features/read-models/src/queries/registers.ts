import { LRUCache } from 'lru-cache';
import type { RulesApplied } from '@kulkutie/contracts';
import {
  type Element,
  type ElementRegister,
  namesStation,
  type Station,
  stationsOfElement,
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
  return stations(view).map((station) =>
    translated(station, [...elementsAt(view, [station.stationShortCode])].findLast(namesStation)),
  );
}

/** Those of the IDs that the register has. */
export function elements(view: View, ids: Iterable<string>): ElementRegister {
  const found = [...new Set(ids)].flatMap((id) => entry<Element>(view, keys.elementEntry(id)) ?? []);
  return new Map(found.map((element) => [element.id, element]));
}

export function hasElements(view: View): boolean {
  return view.latest(keys.kind('elements')) !== undefined;
}

export function allElements(view: View): ElementRegister {
  return new Map(entries<Element>(view, keys.elementEntry('')).map((element) => [element.id, element]));
}

let byStation:
  { readonly key: object; readonly seq?: number; readonly elements: Map<string, Element[]> } | undefined;

/** Those at any of the stations. The register seldom changes, so it is arranged once. */
export function elementsAt(view: View, stationCodes: readonly string[]): Set<Element> {
  const seq = view.latest(keys.kind('elements'))?.seq;
  if (byStation?.key !== view.cacheKey || byStation.seq !== seq) {
    const arranged = new Map<string, Element[]>();
    for (const element of allElements(view).values()) {
      for (const code of stationsOfElement(element))
        if (!arranged.get(code)?.push(element)) arranged.set(code, [element]);
    }
    byStation = { key: view.cacheKey, seq, elements: arranged };
  }
  return new Set([...new Set(stationCodes)].flatMap((code) => byStation?.elements.get(code) ?? []));
}

/** The commercial tracks that the register lists at a station, in order. None if it does not know the station's. */
export function platformsAt(view: View, stationCode: string): string[] {
  const names = [...elementsAt(view, [stationCode])].flatMap(
    ({ kind, name }) => (kind === 'platform' && name) || [],
  );
  return [...new Set(names)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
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
