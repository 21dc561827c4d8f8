import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { infraAnswer } from './infra-api';

export { infraList, nationalRegister } from './infra-api';

export interface Versioned {
  readonly version: number;
}
export interface MockTrain extends Versioned {
  readonly trainNumber: number;
  readonly departureDate: string;
}
export interface MockRouteSet extends Versioned {
  readonly messageTime: string;
}
export interface MockNotification extends Versioned {
  readonly id: string;
  readonly state: string;
  readonly modified: string;
  readonly limitation?: string;
}
export interface MockAnswer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly text?: string;
}

const DAY = 86_400_000;
const PAGE = 2500;
const NOTIFICATION_PAGE = 500;
const byVersion = (a: Versioned, b: Versioned): number => a.version - b.version;
const json = (value: unknown): MockAnswer => ({ status: 200, text: JSON.stringify(value) });

/** The routes that the connector uses, on loopback. They follow the controllers in tmfg/digitraffic-rail. */
export class DigitrafficMock {
  url = '';
  stations: unknown = [];
  /** By the name of infra-api's list. */
  readonly infra: Record<string, unknown> = {};
  readonly routeSets: MockRouteSet[] = [];
  /** Every version of each. */
  readonly notifications = {
    trackwork: [] as MockNotification[],
    trafficrestriction: [] as MockNotification[],
  };
  readonly requests: { readonly path: string; readonly at: number; readonly user?: string }[] = [];
  /** An answer to give in place of the right one. */
  fault?: (path: string) => MockAnswer | undefined;
  private readonly trains = new Map<string, MockTrain>();
  private readonly server = createServer((request, response) => this.serve(request, response));

  constructor(private readonly now: () => number = Date.now) {}

  async start(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  /** Digitraffic keeps only the current version of a train. */
  putTrains(trains: readonly MockTrain[]): void {
    for (const train of trains) this.trains.set(`${train.departureDate} ${train.trainNumber}`, train);
  }

  private serve({ url: path = '', headers }: IncomingMessage, response: ServerResponse): void {
    const at = this.now();
    this.requests.push({ path, at, user: headers['digitraffic-user'] as string | undefined });
    const nameless = this.requests.filter((request) => !request.user && request.at > at - 60_000);
    const isTooMany = !headers['digitraffic-user'] && nameless.length > 60;
    const refusal = !headers['accept-encoding']?.includes('gzip') ? 406 : isTooMany ? 429 : undefined;
    const answer: MockAnswer = refusal
      ? { status: refusal }
      : (this.fault?.(path) ?? this.answer(new URL(path, this.url)));
    response.writeHead(answer.status, { 'content-encoding': 'gzip', ...answer.headers });
    response.end(gzipSync(answer.text ?? '', { level: 1 }));
  }

  private answer({ pathname, searchParams: query }: URL): MockAnswer {
    if (pathname.startsWith('/infra-api/')) return infraAnswer(this.infra, pathname, query);
    const path = /^\/api\/v1(\/.*)/.exec(pathname)?.[1] ?? '';
    const trains = [...this.trains.values()];
    if (path === '/metadata/stations') return json(this.stations);
    if (/^\/trains\/[\d-]+$/.test(path))
      return json(trains.filter((train) => path.endsWith(train.departureDate)));
    if (path === '/trains') {
      const page = pageOf(trains, query);
      const whole =
        page.length < PAGE ? page : page.filter(({ version }) => version !== page.at(-1)?.version);
      return json(
        whole.sort((a, b) => a.departureDate.localeCompare(b.departureDate) || a.trainNumber - b.trainNumber),
      );
    }
    if (path === '/routesets') {
      return json(pageOf(this.routeSets, query).sort((a, b) => a.messageTime.localeCompare(b.messageTime)));
    }
    const [, kind, rest = ''] = /^\/(trackwork|trafficrestriction)-notifications(.+)/.exec(path) ?? [];
    return kind ? this.notificationsOf(kind as 'trackwork', rest, query) : { status: 404 };
  }

  private notificationsOf(
    kind: keyof typeof this.notifications,
    rest: string,
    query: URLSearchParams,
  ): MockAnswer {
    const all = this.notifications[kind].filter(({ limitation }) => limitation !== 'OTHER');
    const start = Date.parse(query.get('start') ?? '') || this.now() - 7 * DAY;
    const end = Date.parse(query.get('end') ?? '') || this.now();
    // Only the list of whole track work notifications leaves out its end.
    const last = kind === 'trackwork' && rest === '.json' ? end - 1 : end;
    const within = all.filter(
      ({ modified }) => Date.parse(modified) >= start && Date.parse(modified) <= last,
    );
    const latest = [...new Map(within.sort(byVersion).map((each) => [each.id, each])).values()];
    latest.sort((a, b) => Date.parse(a.modified) - Date.parse(b.modified));
    if (rest === '/status') {
      return json(
        latest.slice(0, NOTIFICATION_PAGE).map(({ id, version, modified }) => ({ id, version, modified })),
      );
    }
    if (rest === '.json') {
      const states = query.get('state') ?? (kind === 'trackwork' ? 'SENT,ACTIVE,PASSIVE' : 'SENT,FINISHED');
      const chosen = latest.filter(({ state }) => states.split(',').includes(state));
      if (kind !== 'trackwork') return json(chosen.slice(0, NOTIFICATION_PAGE));
      return end < start || end - start >= 31 * DAY ? { status: 400 } : json(chosen);
    }
    const id = rest.slice(1);
    return json({ id, versions: all.filter((each) => each.id === id).sort(byVersion) });
  }
}

/** With no version asked for, those of the highest. */
function pageOf<Item extends Versioned>(items: readonly Item[], query: URLSearchParams): Item[] {
  const sorted = items.toSorted(byVersion);
  const after = Number(query.get('version') ?? (sorted.at(-1)?.version ?? 0) - 1);
  return sorted.filter(({ version }) => version > after).slice(0, PAGE);
}
