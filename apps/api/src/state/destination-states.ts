import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { quote } from '@kulkutie/basics';
import {
  type CloudEvent,
  jetStreams,
  type State,
  type StateRequest,
  type StreamPlace,
  subjects,
  toCloudEvent,
} from '@kulkutie/contracts';
import { type EventLog, type StoredEvent, unseal } from '@kulkutie/event-log';
import type { Kind } from '@kulkutie/kinds';
import { eventsInForce, readEvent, rulesInForce, takeTurn } from '@kulkutie/read-models';
import { destinationsOf, factsOf, matchRules, withholdsText, withoutFreeText } from '@kulkutie/routing-rules';
import { JSM, NATS } from '@kulkutie/runtime';
import { Refusal } from '../http/problem';
import { Records } from '../reads/records';

const CATCH_UP_MS = 1000;
const POLL_MS = 25;

/** A state goes `through` an event of the read models, and its page starts `after` one. */
type Page = readonly [sequence: number, through: number, after: number];

/** The state is cut where routing stands, so that the destination's stream goes on with no gap and no repeat. */
@Injectable()
export class DestinationStates {
  constructor(
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(Records) private readonly records: Records,
  ) {}

  async stateOf(destination: string, asked: StateRequest = {}, maxBytes = Infinity): Promise<State> {
    const [view, log] = [await this.records.view({}), await this.records.log()];
    const { rules } = rulesInForce(view) ?? {};
    if (!rules) throw new Refusal(503, 'routing has not started yet');
    if (!destinationsOf(rules).includes(destination))
      throw new Refusal(404, `the routing rules have no destination ${quote(destination)}`);
    const [sequence, through, after] = asked.next
      ? pageOf(asked.next)
      : await this.firstPage(log, destination, asked.sequence);
    const state = { sequence, events: [] as CloudEvent[], subjects: [] as string[] };
    let bytes = 0;
    for (const row of await eventsInForce(view, through, Date.now())) {
      if (row.seq <= after) continue;
      await takeTurn();
      const [kind, logged] = [row.kind as Kind, unseal(await readEvent(log, row))];
      const facts = factsOf(kind, logged.data);
      if (!matchRules(rules, facts).some((match) => match.destination === destination)) continue;
      const data = withholdsText(rules, destination, kind) ? withoutFreeText(kind, logged.data) : logged.data;
      const event = toCloudEvent({ ...logged, data });
      bytes += Buffer.byteLength(JSON.stringify(event));
      if (bytes > maxBytes && state.events.length > 0)
        return { ...state, next: [sequence, through, row.seq - 1].join('-') };
      state.events.push(event);
      state.subjects.push(subjects.out(destination, kind, facts.station, facts.train));
    }
    return state;
  }

  private async firstPage(log: EventLog, destination: string, sequence?: number): Promise<Page> {
    const [end, giveUpAt] = [await log.last('none'), Date.now() + CATCH_UP_MS];
    let place = await this.placeOf(destination);
    // Any place gives a true state, but whoever has just had a verdict looks for that event in it.
    while ((!place || place.position < (end?.position ?? '')) && Date.now() < giveUpAt)
      place = await sleep(POLL_MS).then(() => this.placeOf(destination));
    if (!place || place.sequence < (sequence ?? 0))
      throw new Refusal(503, `routing is not delivering to ${destination}; see \`kulkutie status\``);
    if (sequence !== undefined && sequence < place.sequence) {
      const next = await this.jsm.streams.getMessage(jetStreams.out(destination), { seq: sequence + 1 });
      const row = next && (await this.records.view({})).byId(next.json<CloudEvent>().id);
      if (row) return [sequence, row.seq - 1, 0];
    }
    const last = await log.last('body');
    const following = last?.position === place.position ? undefined : await firstAfter(log, place.position);
    const row = (await this.records.view({})).byId((following ?? last)?.id ?? '');
    if (!row) throw new Refusal(503, 'the read models have not caught up with routing yet');
    return [place.sequence, following ? row.seq - 1 : row.seq, 0];
  }

  private placeOf(destination: string): Promise<StreamPlace | null> {
    return this.nats.request(subjects.place, destination).then(
      (answer) => answer.json<StreamPlace | null>(),
      () => null,
    );
  }
}

function pageOf(next: string): Page {
  const [, sequence, through, after] = /^(\d{1,15})-(\d{1,15})-(\d{1,15})$/.exec(next) ?? [];
  if (!after) throw new Refusal(400, `next is ${quote(next)}; it must be as the page before gave it`);
  return [Number(sequence), Number(through), Number(after)];
}

async function firstAfter(log: EventLog, position: string): Promise<StoredEvent | undefined> {
  for await (const [event] of log.readAll(position || undefined)) return event;
  return undefined;
}
