import type { CallRow, EventDetail, TrainRun } from '@kulkutie/api-types';
import { lastRowOf } from '@kulkutie/calls';
import { Refusal } from '../api/request';
import { SECOND } from '../time/helsinki';
import type { Fields } from './confirmation';
import { act, send } from './send';
import type { Target } from './target';

const PATIENCE = 5 * SECOND;

const read = async <Answer>(path: string): Promise<Answer> =>
  (await act('GET', path)).json() as Promise<Answer>;
const runPath = ({ departureDate, trainNumber }: Target): string =>
  `/train-runs/${departureDate}/${encodeURIComponent(trainNumber)}`;
const shown = ({ shownTrack, certainty }: CallRow): string =>
  shownTrack
    ? `track ${shownTrack} is shown${certainty === 'WITHDRAWN' ? ' as uncertain' : ''}`
    : 'no track is shown';

async function standingOf(target: Target): Promise<{ row: CallRow; basedOn: string }> {
  const { calls, lastOverrides } = await read<TrainRun>(runPath(target));
  const call = calls.find(({ callId }) => callId === target.callId);
  if (!call) throw new Refusal(409, `train ${target.trainNumber} no longer calls at ${target.stationCode}`);
  return { row: lastRowOf(call), basedOn: lastOverrides[target.stationCode] ?? 'none' };
}

/** The kinds of event that an override led to, once miku has judged it. */
async function effectsOf(id: string): Promise<string[] | undefined> {
  for (const until = Date.now() + PATIENCE; Date.now() < until;) {
    const effects = (await read<EventDetail>(`/events/${id}`).catch(() => undefined))?.effects ?? [];
    if (effects.some(({ kind }) => kind === 'judgement')) return effects.map(({ kind }) => kind);
    await new Promise((resolve) => setTimeout(resolve, SECOND / 10));
  }
  return undefined;
}

/** Gives what passengers are shown afterwards, and not what was asked for. */
export async function sendOverride(target: Target, fields: Fields): Promise<string> {
  const { action, offered, track = offered, reason, author } = fields;
  const { trainNumber, departureDate, stationCode } = target;
  const before = await standingOf(target);
  const call = { trainNumber, departureDate, stationCode, scheduledTime: before.row.scheduledTime };
  const message = { ...call, action, track, reason, basedOn: target.basedOn ?? before.basedOn };
  const seen = { shownTrack: target.shownTrack ?? 'none', ifFree: Boolean(offered) };
  const { id, instead = '' } = await send('override', [message], author, seen);
  if (!id) return instead;
  const effects = await effectsOf(id);
  if (!effects) return 'The override is logged, but passengers have not been told yet: miku is behind.';
  const { row } = await standingOf(target);
  if ((row.trackSource === 'OPERATOR') === (action === 'RELEASE'))
    throw new Refusal(409, `train ${trainNumber} has already been at ${stationCode}, so nothing changed`);
  const state =
    action === 'RELEASE' ? `released, and ${shown(row)}` : row.hidden ? 'hidden' : `set to ${row.shownTrack}`;
  const told = effects.includes('trackchange') ? '' : ' There was no change to announce.';
  return `The track of train ${trainNumber} at ${stationCode} is ${state}.${told}`;
}
