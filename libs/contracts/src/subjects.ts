/** The built-in destination that gets every accepted or derived event. */
export const ALL = 'all';

/** Text as one subject token: `_` when absent, and `_` for each character that means something to NATS. */
export function subjectToken(text: string | undefined): string {
  return text ? text.replace(/[^\p{L}\p{N}_-]/gu, '_') : '_';
}

/** A dot or a wildcard in a name would change which subject it means. */
export const isName = (name: string): boolean => subjectToken(name) === name && name.length <= 64;

/** Whose secret queued a payload: the platform's key, an adapter's key, a token or a person's sign-in. */
export type Holder = 'platform' | 'adapter' | 'token' | 'person';

export const subjects = {
  in: (kind: string, sender: string): string => `kulkutie.in.${kind}.${sender}`,
  verdict: (sender: string): string => `kulkutie.verdict.${sender}`,
  rejected: (sender: string): string => `kulkutie.rejected.${sender}`,
  out: (destination: string, kind: string, station?: string, train?: string): string =>
    `kulkutie.out.${destination}.${kind}.${subjectToken(station)}.${subjectToken(train)}`,
  replay: (destination: string, kind: string, station?: string, train?: string): string =>
    `kulkutie.replay.${destination}.${kind}.${subjectToken(station)}.${subjectToken(train)}`,
  /** Request: a `StateRequest`. Reply: a `StateAnswer`. */
  state: (destination: string): string => `kulkutie.state.${destination}`,

  // The rest are internal: only the services and operators use them.
  /** What NATS's accounts, and api, make of `in`, so that the queue records whose secret was used. */
  inBy: (holder: Holder | '*', kind: string, sender: string): string =>
    `kulkutie.by.${holder}.${kind}.${sender}`,
  /** Ingest's request to validation: an array of one sender's items. Reply: a `ValidationAnswer`. */
  validate: 'kulkutie.control.validate',
  /** Request: a `PauseRequest`. Reply: the `Pauses`. */
  pause: 'kulkutie.control.pause',
  /** Request: a `TrialRequest`. Reply: each sender's last `Trial`. */
  trial: 'kulkutie.control.trial',
  /** Request: a `MappingRequest`. Reply: a `MappingAnswer`. */
  mapping: 'kulkutie.control.mapping',
  report: (service: string): string => `kulkutie.report.${service}`,
  /** Any message here makes every service report at once. */
  rollCall: 'kulkutie.control.rollcall',
  /** Request to routing: a destination's name. Reply: its `StreamPlace`, or null. */
  place: 'kulkutie.control.place',
  /** Request: the text of a rules file. Reply: a `RulesAnswer`. */
  applyRules: 'kulkutie.control.rules',
} as const;

/** The parts of `subjects.in` or `subjects.inBy`. The sender is all that is left, and may be no name. */
export function partsOfInput(subject: string): { by?: Holder; kind: string; sender: string } {
  const [, form, ...tokens] = subject.split('.');
  const by = form === 'by' ? (tokens.shift() as Holder) : undefined;
  return { by, kind: tokens.shift() ?? '', sender: tokens.join('.') };
}

/** The kind of a payload of the platform's own that means nothing. It keeps a queue from being empty. */
export const FILLER = 'filler';

export const jetStreams = {
  in: (sender: string): string => `KULKUTIE_IN_${sender}`,
  rejected: 'KULKUTIE_REJECTED',
  out: (destination: string): string => `KULKUTIE_OUT_${destination}`,
  replay: (destination: string): string => `KULKUTIE_REPLAY_${destination}`,
} as const;

/** Internal key-value buckets, with an entry for each service, or for each run that a bridge has retained. */
export const buckets = {
  leases: 'KULKUTIE_LEASES',
  checkpoints: 'KULKUTIE_CHECKPOINTS',
  retained: 'KULKUTIE_RETAINED',
} as const;

export const MAX_PAYLOAD_BYTES = 1024 * 1024;

export { CONNECTOR_SENDER } from '@kulkutie/kinds';

/** What an operator sends under this name is in force, and voids the same and higher versions that came before it. */
export const REPAIR_SENDER = 'kulkutie-repair';

/** A person's repair has their name too. No person's name has two dashes in a row. */
export const repairBy = (person: string): string => `${REPAIR_SENDER}--${person}`;
export const isRepair = (sender = ''): boolean => sender === REPAIR_SENDER || sender.startsWith(repairBy(''));
