import { DAY_MS, isoTime, isRecord } from '@kulkutie/basics';
import type { NotificationKind } from '@kulkutie/kinds';
import { API, getList } from './items';
import type { Item, Polled, PollPorts, Source } from './ports';

/** The longest period that Digitraffic lists. */
const WINDOW = 30 * DAY_MS;
const FIRST_WINDOWS = 6;
/** `modified` is RUMA's time, and Digitraffic gets a version later than that. */
const OVERLAP = DAY_MS;
const ENDED = new Set<unknown>(['FINISHED', 'REMOVED', 'REJECTED']);
const FULL_LIST = 500;
/** The place is saved after this many. */
const FETCHES_A_POLL = 5;

interface Place {
  /** When the list was last read to its end. */
  readonly at: number;
  /** The version that has been sent of each notification that was modified lately. */
  readonly sent: Readonly<Record<string, number>>;
}

interface Form {
  readonly kind: NotificationKind;
  readonly path: string;
  readonly states: string;
}

const modifiedOf = ({ modified }: Item): number => Date.parse(String(modified));
const versionsOf = (items: readonly Item[]): Place['sent'] =>
  Object.fromEntries(items.map(({ id, version }) => [String(id), Number(version)]));

/** Sends the latest version of those that have not ended. A period lists its own latest, so the newest is read first. */
async function loadCurrent(ports: PollPorts, { kind, path, states }: Form): Promise<Polled<Place>> {
  const latest = new Map<unknown, Item>();
  for (let back = 0; back < FIRST_WINDOWS; back++) {
    const end = ports.now - back * WINDOW;
    const found = await getList(
      ports,
      `${path}.json?state=${states}&start=${isoTime(end - WINDOW)}&end=${isoTime(end)}`,
    );
    for (const item of found) if (!latest.has(item.id)) latest.set(item.id, item);
  }
  const all = [...latest.values()];
  await ports.send(
    kind,
    all.filter(({ state }) => !ENDED.has(state)),
  );
  return {
    place: { at: ports.now, sent: versionsOf(all.filter((item) => modifiedOf(item) >= ports.now - OVERLAP)) },
  };
}

async function modifiedSince(ports: PollPorts, path: string, start: number): Promise<Item[]> {
  const page = await getList(ports, `${path}/status?start=${isoTime(start)}`);
  if (!page.every(({ id, version }) => typeof id === 'string' && Number.isSafeInteger(version))) {
    throw new Error(`${API}${path}/status lists a notification with no id or version`);
  }
  if (page.length < FULL_LIST) return page;
  const last = modifiedOf(page.at(-1) ?? {});
  if (!(last > start)) throw new Error(`over ${FULL_LIST} notifications were modified at ${isoTime(start)}`);
  return [...page, ...(await modifiedSince(ports, path, last))];
}

async function follow(ports: PollPorts, { kind, path }: Form, { at, sent }: Place): Promise<Polled<Place>> {
  const start = at - OVERLAP;
  const listed = versionsOf(await modifiedSince(ports, path, start));
  const news = Object.entries(listed).filter(([id, version]) => version > (sent[id] ?? -1));
  const done = { ...sent };
  for (const [id, listedVersion] of news.slice(0, FETCHES_A_POLL)) {
    const url = `${API}${path}/${encodeURIComponent(id)}`;
    const answer = await ports.get(url);
    if (!isRecord(answer) || !Array.isArray(answer.versions)) throw new Error(`${url} gave no versions`);
    const versions = answer.versions.filter(isRecord);
    const last = sent[id];
    const isNew = (item: Item): boolean =>
      last === undefined ? !(modifiedOf(item) < start) : !(Number(item.version) <= last);
    await ports.send(kind, versions.filter(isNew));
    // A cached answer may lack the listed version, which the next poll then asks for again.
    if (versions.some(({ version }) => Number(version) >= listedVersion)) done[id] = listedVersion;
  }
  const isLevel = news.every(([id, version]) => done[id] === version);
  if (isLevel) return { place: { at: ports.now, sent: listed } };
  const advanced = news.some(([id, version]) => done[id] === version);
  return { place: { at, sent: done }, more: advanced && news.length > FETCHES_A_POLL };
}

function notifications(name: string, form: Form): Source<Place> {
  return {
    name,
    everyMillis: 30_000,
    poll: (ports, place) => (place ? follow(ports, form, place) : loadCurrent(ports, form)),
  };
}

export const trackWork = notifications('track work', {
  kind: 'trackwork',
  path: '/trackwork-notifications',
  states: 'SENT,ACTIVE,PASSIVE,FINISHED,REMOVED,REJECTED',
});

export const restrictions = notifications('restrictions', {
  kind: 'restriction',
  path: '/trafficrestriction-notifications',
  states: 'SENT,FINISHED,REMOVED',
});
