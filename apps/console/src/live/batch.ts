import type { Logged } from '@kulkutie/api-types';
import type { CloudEvent } from '@kulkutie/contracts';
import type { RouteSet } from '@kulkutie/kinds';

export const ROUTES_SHOWN = 5;
export const SECONDS_SHOWN = 120;

/** What the live stream has brought lately. Its size does not depend on the traffic. */
export interface Activity {
  /** Events in each second, oldest first. */
  readonly counts: readonly number[];
  /** Newest first. */
  readonly routes: readonly Logged<RouteSet>[];
}

export const NO_ACTIVITY: Activity = { counts: [], routes: [] };

/** Gathers events between two paints, so that React sees one change however many came. */
export class Batch {
  private count = 0;
  private routes: Logged<RouteSet>[] = [];
  private kinds = new Set<string>();

  add({ id, time, type, data }: CloudEvent): void {
    const kind = type.split('.')[1] ?? '';
    this.count += 1;
    this.kinds.add(kind);
    if (kind !== 'routeset') return;
    this.routes.unshift({ ...(data as RouteSet), id, time });
    if (this.routes.length > ROUTES_SHOWN) this.routes.pop();
  }

  /** The activity one second on. */
  closeSecond(before: Activity): Activity {
    const counts = [...before.counts, this.count].slice(-SECONDS_SHOWN);
    const routes = this.routes.length
      ? [...this.routes, ...before.routes].slice(0, ROUTES_SHOWN)
      : before.routes;
    [this.count, this.routes] = [0, []];
    return { counts, routes };
  }

  /** The kinds that have come since the last call. */
  takeKinds(): ReadonlySet<string> {
    const { kinds } = this;
    this.kinds = new Set();
    return kinds;
  }
}
