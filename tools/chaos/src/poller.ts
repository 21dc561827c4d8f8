import { markOf } from '@kulkutie/simulator';
import type { Sighting } from './checker';

interface Served {
  readonly version: number;
  readonly messageTime: string;
  readonly routesections: readonly { sectionId?: string; stationCode?: string; commercialTrackId?: string }[];
}

function labelOf({ messageTime, routesections, ...route }: Served): string {
  const sections = routesections.map(({ sectionId, ...stationInformation }) => ({
    sectionId,
    stationInformation,
  }));
  return markOf('routeset', {
    ...route,
    timeStamp: messageTime,
    routeStart: sections[0],
    intermediateRouteSections: sections.slice(1, -1),
    routeEnd: sections.at(-1),
  }).label;
}

/** A Digitraffic client, which asks for the route sets after the highest version that it has seen. */
export class Poller {
  readonly seen: Sighting[] = [];
  private version = 0;
  private turn = 0;

  /** It asks each replica in turn, as behind a load balancer. */
  constructor(private readonly httpUrls: readonly string[]) {}

  async poll(): Promise<void> {
    const url = `${this.httpUrls[this.turn++ % this.httpUrls.length]}/api/v1/routesets?version=${this.version}`;
    const response = await fetch(url, { signal: AbortSignal.timeout(30_000) });
    if (!response.ok) throw new Error(`${url} answered ${response.status}`);
    for (const served of (await response.json()) as Served[]) {
      this.seen.push({ label: labelOf(served) });
      this.version = Math.max(this.version, served.version);
    }
  }
}
