import { type NatsConnection, RequestError } from '@nats-io/transport-node';
import { type State, type StateAnswer, type StateRequest, subjects } from '@kulkutie/contracts';

const ANSWER_MS = 10_000;

export async function askState(
  nats: NatsConnection,
  destination: string,
  asked: StateRequest,
): Promise<State> {
  const reply = await nats
    .request(subjects.state(destination), JSON.stringify(asked), { timeout: ANSWER_MS })
    .catch((cause: unknown) => {
      if (!(cause instanceof RequestError && cause.isNoResponders())) throw cause;
      throw new Error(`no state of ${destination}: the api service does not answer`, { cause });
    });
  const answer = reply.json<StateAnswer>();
  if ('status' in answer) throw new Error(`no state of ${destination}: ${answer.detail}`);
  return answer;
}

/** Every page. */
export async function readState(nats: NatsConnection, destination: string, sequence: number): Promise<State> {
  let state = await askState(nats, destination, { sequence });
  while (state.next) {
    const page = await askState(nats, destination, { next: state.next });
    const [events, subjects] = [state.events.concat(page.events), state.subjects.concat(page.subjects)];
    state = { ...page, events, subjects };
  }
  return state;
}
