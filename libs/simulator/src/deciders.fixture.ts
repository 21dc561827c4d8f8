import { type Fact, findConflicts, learn } from '@kulkutie/conflicts';
import type { Element } from '@kulkutie/elements';
import type { Fault } from '@kulkutie/faults';
import { admit, checkItem, decodePayload, type Message, placeOf } from '@kulkutie/intake';
import type { RouteSet } from '@kulkutie/route-sets';
import type { Station } from '@kulkutie/stations';
import * as miku from '@kulkutie/track-changes';
import { type Mark, markOf } from './marks';
import type { Step } from './step';

interface Run {
  plan: miku.Plan;
  state: miku.RunState;
}

/** The platform's own pure deciders, strung together in memory. */
export class Deciders {
  readonly published: Mark[] = [];
  readonly warnings: Fault[] = [];
  private readonly log = new Map<string, { id: string; data: string }[]>();
  private readonly registers = { stations: new Map<string, Station>(), elements: new Map<string, Element>() };
  private readonly lists = new Map<string, Fact[]>();
  private readonly facts = {
    get: (key: string) => this.lists.get(key) ?? [],
    add: (key: string, fact: Fact) => this.lists.set(key, [...this.facts.get(key), fact]),
  };
  private readonly runs = new Map<string, Run[]>();
  private readonly waiting = new Map<string, miku.Route[]>();

  receive(step: Step, format?: 'json'): Step['verdict'] {
    const [item, ...more] = decodePayload(step.kind, Buffer.from(step.payload(format)));
    if (more.length > 0) throw new Error('a step holds several messages');
    if (item!.faults) return 'rejected';
    const checked = checkItem(step.kind, item!, { ...this.registers, receivedAt: step.at });
    if (!checked.ok) return 'rejected';
    this.warnings.push(...checked.warnings);

    const { stream, keys } = placeOf(checked.value);
    const earlier = this.log.get(stream + keys[0]) ?? [];
    const admission = admit(checked.value, earlier);
    if (admission.status === 'accepted') {
      this.log.set(stream + keys[0], [...earlier, { id: '', data: JSON.stringify(admission.data) }]);
      this.published.push(markOf(step.kind, admission.data));
      this.derive({ kind: step.kind, data: admission.data } as Message);
    }
    return admission.status;
  }

  private get position(): string {
    return String(this.published.length).padStart(16, '0');
  }

  private derive({ kind, data }: Message): void {
    if (kind === 'routeset') return this.judge(data);
    if (kind === 'stations') return void this.registers.stations.set(data.stationShortCode, data);
    if (kind === 'elements') this.registers.elements.set(data.id, data);
    if (kind !== 'timetable') return learn(this.facts, kind, data, this.position);

    const runs = this.runs.get(data.trainNumber) ?? [];
    const known = runs.find(({ plan }) => plan.departureDate === data.departureDate);
    if (known) return void (known.plan = miku.planOf(data));
    const run = { plan: miku.planOf(data), state: miku.NEW_RUN };
    this.runs.set(data.trainNumber, [...runs, run]);
    const waiting = this.waiting.get(data.trainNumber)?.splice(0) ?? [];
    for (const judgement of miku.decideWaiting(run.state, run.plan, waiting)) this.apply(run, judgement);
  }

  private judge(routeSet: RouteSet): void {
    for (const conflict of findConflicts(this.facts, { id: '', route: routeSet, position: this.position }))
      this.published.push(markOf('conflict', conflict));
    const route = miku.routeOf(routeSet);
    if (!route || !miku.needsTimetable(route)) return;
    const runs = this.runs.get(route.trainNumber!) ?? [];
    const date =
      route.departureDate ??
      miku.chooseRun(
        route,
        runs.map(({ plan }) => plan),
      )?.departureDate;
    const run = runs.find(({ plan }) => plan.departureDate === date);
    if (run) this.apply(run, miku.decide(run.state, run.plan, route));
    else this.waiting.set(route.trainNumber!, [...(this.waiting.get(route.trainNumber!) ?? []), route]);
  }

  private apply(run: Run, judgement: miku.Judgement): void {
    run.state = miku.evolve(run.state, judgement);
    for (const change of miku.announce(judgement, '', run.plan, this.registers.stations)) {
      this.published.push(markOf('trackchange', change));
    }
  }
}
