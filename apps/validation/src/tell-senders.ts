import { type ItemVerdict, subjects, type Tally } from '@kulkutie/contracts';
import type { RouteSet } from '@kulkutie/kinds';
import { idOfItem } from '@kulkutie/decoder';
import { packArrays } from '@kulkutie/nats';
import type { ServiceContext } from '@kulkutie/runtime';
import type { Validated } from '@kulkutie/validator';
import { figuresAfter } from './client-system-figures';

const RESULTS_LENGTH = 128 * 1024;
/** Senders choose their own names where access control is off, so the tally has a limit. */
const MAX_NAMES = 200;
const OTHERS = '(others)';

/** Publishes the verdicts, those of one payload together, and counts them. */
export function tellSenders(
  { nats, logger, tally, settings }: ServiceContext,
  validated: readonly Validated[],
): void {
  let results: string[] = [];
  for (const [place, one] of validated.entries()) {
    const { sender, kind, msgId, receipt, count } = one.item;
    const { status, id, errors } = one.verdict;
    const result: ItemVerdict = {
      ...one.verdict,
      msgId,
      sequence: receipt.sequence,
      index: receipt.index,
      count,
    };
    results.push(JSON.stringify(result));
    const next = validated[place + 1]?.item;
    if (next?.receipt.sequence !== receipt.sequence || next.sender !== sender) {
      for (const array of packArrays(results, RESULTS_LENGTH)) {
        nats.publish(subjects.verdict(sender), `{"results":${array}}`);
      }
      results = [];
    }
    // Those that share an event would fill the disk with lines instead.
    if (status === 'rejected' && id === idOfItem(one.item))
      logger.info({ id, sender, kind, code: errors[0]?.code, field: errors[0]?.field }, status);
    else logger.debug({ id, sender, kind }, status);
    countIn(tally, one);
    if (settings.access && !settings.digitrafficSenders) noteWeakerForm(tally, one);
  }
}

function countIn(tally: Tally, { item, verdict, data }: Validated): void {
  const at = new Date(item.receipt.at).toISOString();
  // With no prototype, a sender may be called `constructor`.
  const senders = (tally.senders ??= Object.create(null) as NonNullable<Tally['senders']>);
  const sender = (senders[slotFor(senders, item.sender)] ??= {
    accepted: 0,
    rejected: 0,
    duplicate: 0,
    lastAt: at,
  });
  sender[verdict.status]++;
  sender.lastAt = at;
  if (item.kind !== 'routeset' || verdict.status === 'rejected') return;
  // A route set that passed has a ClientSystem.
  const clientSystem = String((item.shape as { clientSystem: unknown }).clientSystem).trim();
  const systems = (tally.clientSystems ??= Object.create(null) as Record<string, string>);
  systems[slotFor(systems, clientSystem)] = at;
  // Digitraffic passes routes on late, and not all of them.
  if (verdict.status !== 'accepted' || !data || item.format === 'digitraffic' || !(clientSystem in systems))
    return;
  const figures = (tally.clientSystemFigures ??= Object.create(null) as NonNullable<
    Tally['clientSystemFigures']
  >);
  figures[clientSystem] = figuresAfter(figures[clientSystem], data as RouteSet, item.receipt.at);
}

function noteWeakerForm({ notes }: Tally, { item, verdict }: Validated): void {
  if (item.format !== 'digitraffic' || verdict.status === 'rejected' || item.sender === 'digitraffic') return;
  const note = `the sender ${item.sender} uses Digitraffic's form, in which ERR1 asks for less; --digitraffic-senders says who may`;
  if (!notes.includes(note) && notes.length < MAX_NAMES) notes.push(note);
}

function slotFor(names: object, name: string): string {
  return name in names || Object.keys(names).length < MAX_NAMES ? name : OTHERS;
}
