import { DAY_MS, isoTime, isRecord, MINUTE_MS } from '@kulkutie/basics';
import type { NotificationKind } from '@kulkutie/kinds';
import { API, getList } from './items';
import type { Item, Polled, PollPorts, Source } from './ports';

/** How far back a first start looks. */
const FIRST_LOAD = 180 * DAY_MS;
/** The longest period for which Digitraffic lists track work. */
const WINDOW = 30 * DAY_MS;
/** `modified` is RUMA's time, and Digitraffic gets a version later than that. */
const OVERLAP = DAY_MS;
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
  /** Those in which it has not ended. */
  readonly states: string;
  /** The period of the first poll. */
  readonly firstMillis: number;
  /** Whether Digitraffic cuts its list of whole notifications at 500, as it does every list of versions. */
  readonly capped: boolean;
}

const TRACK_WORK: Form = {
  kind: 'trackwork',
  path: '/trackwork-notifications',
  states: 'SENT,ACTIVE,PASSIVE',
  firstMillis: 7 * DAY_MS,
  capped: false,
};
const RESTRICTIONS: Form = {
  kind: 'restriction',
  path: '/trafficrestriction-notifications',
  states: 'SENT',
  firstMillis: FIRST_LOAD,
  capped: true,
};

const modifiedOf = ({ modified }: Item): number => Date.parse(String(modified));
const versionsOf = (items: readonly Item[]): Place['sent'] =>
  Object.fromEntries(items.map(({ id, version }) => [String(id), Number(version)]));

/** A full list lacks the newest, so the next page starts at its last time. */
async function allPages(page: (start: number) => Promise<Item[]>, start: number): Promise<Item[]> {
  const items = await page(start);
  if (items.length < FULL_LIST) return items;
  const last = modifiedOf(items.at(-1) ?? {});
  if (!(last > start)) throw new Error(`over ${FULL_LIST} notifications were modified at ${isoTime(start)}`);
  return [...items, ...(await allPages(page, last))];
}

/** The highest version of each that was modified in a period, which by default lasts until now. */
async function modifiedIn(
  ports: PollPorts,
  path: string,
  start: number,
  end?: number,
): Promise<Place['sent']> {
  const until = end === undefined ? '' : `&end=${isoTime(end)}`;
  const listed = await allPages(
    (from) => getList(ports, `${path}/status?start=${isoTime(from)}${until}`),
    start,
  );
  if (!listed.every(({ id, version }) => typeof id === 'string' && Number.isSafeInteger(version))) {
    throw new Error(`${API}${path}/status lists a notification with no id or version`);
  }
  return versionsOf(listed);
}

/** Those whose last version in a period has not ended them. */
function openIn(
  ports: PollPorts,
  { path, states, capped }: Form,
  start: number,
  end: number,
): Promise<Item[]> {
  const page = (from: number): Promise<Item[]> =>
    getList(ports, `${path}.json?state=${states}&start=${isoTime(from)}&end=${isoTime(end)}`);
  return capped ? allPages(page, start) : page(start);
}

async function loadCurrent(ports: PollPorts, form: Form): Promise<Polled<Place>> {
  const { now } = ports;
  // Listed first, so that one that is missing from the open ones has ended.
  const lately = await modifiedIn(ports, form.path, now - OVERLAP, now);
  const open = await openIn(ports, form, now - form.firstMillis, now);
  await ports.send(form.kind, open);
  const sent = { ...lately, ...versionsOf(open.filter(({ id }) => String(id) in lately)) };
  return { place: { at: now, sent } };
}

async function follow(ports: PollPorts, { kind, path }: Form, { at, sent }: Place): Promise<Polled<Place>> {
  const start = at - OVERLAP;
  const listed = await modifiedIn(ports, path, start);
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

export const trackWork = notifications('track work', TRACK_WORK);
export const restrictions = notifications('restrictions', RESTRICTIONS);

/**
 * Six months of track work are too much for one answer. So what the first poll leaves is loaded beside the feed, a
 * month at a time, newest first.
 */
export function olderTrackWork(): Source<{ readonly end: number; readonly left: number }> {
  const { kind, path, firstMillis } = TRACK_WORK;
  /** The IDs that have been modified since `from`. An older month's version of one of them is not its latest. */
  let later: { readonly from: number; readonly ids: Place['sent'] } | undefined;
  return {
    name: 'older track work',
    everyMillis: 10 * MINUTE_MS,
    optional: true,
    async poll(ports, place = { end: ports.now - firstMillis + OVERLAP, left: FIRST_LOAD / WINDOW }) {
      const { end, left } = place;
      if (left === 0) return { place };
      const open = await openIn(ports, TRACK_WORK, end - WINDOW, end);
      if (open.length > 0 && later?.from !== end)
        later = { from: end, ids: { ...(await modifiedIn(ports, path, end, later?.from)), ...later?.ids } };
      await ports.send(
        kind,
        open.filter(({ id, version }) => Number(version) >= (later?.ids[String(id)] ?? 0)),
      );
      if (left === 1) later = undefined;
      return { place: { end: end - WINDOW, left: left - 1 }, more: left > 1 };
    },
  };
}
