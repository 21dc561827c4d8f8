import type { About, Fault } from '@kulkutie/basics';
import type { EventRef } from './event';

/** `Rejection`, alone in the stream `rejected-<id>`. */
export const REJECTED = 'kulkutie.rejected.v1';
/** `RulesApplied`, in the stream `rules`. */
export const RULES_APPLIED = 'kulkutie.rules.v1';
/** `PassengerLists`, in the stream `settings`. They hold for the timetables after them in the log. */
export const SETTINGS_RECORDED = 'kulkutie.settings.v1';
/** `AccessChanged`, in the stream `access`. */
export const ACCESS_CHANGED = 'kulkutie.access.v1';
/** `PauseChanged`, in the stream `pauses`. */
export const PAUSE_CHANGED = 'kulkutie.pause.v1';
/** `TrialChanged`, in the stream `trials`. */
export const TRIAL_CHANGED = 'kulkutie.trial.v1';
/** `TrialMessage`, alone in its stream. */
export const TRIAL_MESSAGE = 'kulkutie.trialmessage.v1';
/** `Deliveries`, in the stream `deliveries`. */
export const DELIVERIES = 'kulkutie.deliveries.v1';
/** `Checkpoint`, in the stream `checkpoint-<service>`. */
export const CHECKPOINT = 'kulkutie.checkpoint.v1';
/** `SetAside`, alone in the stream `setaside-<id>`. */
export const SET_ASIDE = 'kulkutie.setaside.v1';
/** How miku judged a route; the track changes library has its shape. */
export const JUDGEMENT = 'kulkutie.judgement.v1';
/** How miku judged a timetable version that changes more than estimates and actual times. */
export const TIMETABLE_JUDGEMENT = 'kulkutie.timetablejudgement.v1';
/** What an operator's override did. */
export const OVERRIDE_JUDGEMENT = 'kulkutie.overridejudgement.v1';
export const JUDGEMENT_TYPES: readonly string[] = [JUDGEMENT, TIMETABLE_JUDGEMENT, OVERRIDE_JUDGEMENT];

export const RULES_STREAM = 'rules';
export const SETTINGS_STREAM = 'settings';
export const ACCESS_STREAM = 'access';
export const PAUSES_STREAM = 'pauses';
/** Erasures for age are many, and kept apart so that validation need not read them. */
export const ERASURE_STREAMS = { asked: 'erasures', byAge: 'erasures-by-age' } as const;
export const DELIVERIES_STREAM = 'deliveries';
export const checkpointStream = (service: string): string => `checkpoint-${service}`;
/** Each register is one stream, with an event for every entry that is added or changed. */
export const STATIONS_STREAM = 'stations';
export const ELEMENTS_STREAM = 'elements';

export interface Rejection {
  /** As the sender gave it, so perhaps not a known kind. */
  readonly kind: string;
  readonly sender: string;
  readonly msgId?: string;
  readonly index: number;
  readonly errors: readonly Fault[];
  readonly warnings: readonly Fault[];
  readonly about?: About;
}

/** On a request to apply rules: who asks. */
export const AUTHOR_HEADER = 'Kulkutie-Author';
/** On the same request, once for each: a destination that may be left out although it has subscribers. */
export const DROP_HEADER = 'Kulkutie-Drop';

/** Rules hold for the events after them in the log. Version 1 holds from its very start. */
export interface RulesApplied {
  /** From 1. */
  readonly version: number;
  /** The file as it was written. */
  readonly text: string;
  /** Who applied it, as `user@host`. Absent for the first rules, which come from a file, and in what 0.1.0 logged. */
  readonly by?: string;
}

/** A change of who may do what. Keys and tokens appear only as short fingerprints. */
export interface AccessChanged {
  /** Who ran `kulkutie access`, as `user@host`, and when. Absent for what was found in the file, as after an edit by hand. */
  readonly by?: string;
  readonly changedAt?: string;
  /** By entry, such as `adapter esko` or `sign-on`: its rights from now on, or null if it was removed. */
  readonly entries: Readonly<Record<string, object | null>>;
}

/** A service has dealt with the log up to and including this event. */
export interface Checkpoint {
  readonly service: string;
  readonly through: EventRef;
}

export type Pauses = readonly { readonly sender: string; readonly since: string }[];

export interface PauseRequest {
  readonly sender: string;
  readonly paused: boolean;
  /** Who asks: a token's name, or `user@host`. */
  readonly by?: string;
  /** For a pause that has been in force already. */
  readonly since?: string;
}

export interface PauseChanged extends Omit<PauseRequest, 'since'> {
  /** All that hold from now on. */
  readonly pauses: Pauses;
}

/** An accepted event that a later service failed on. `meta.causedBy` names it. */
export interface SetAside {
  readonly service: string;
  readonly error: string;
}
