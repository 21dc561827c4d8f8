import type { InputKind, Kind } from '@kulkutie/kinds';

/** An event that the platform should publish, with the fields of its data that the script knows. */
export interface ExpectedEvent {
  readonly kind: Kind;
  readonly data: object;
}

/** One message to send, and what should come of it on a platform that has not seen this simulation. */
export interface Step {
  /** When it is sent, in milliseconds since 1970. */
  readonly at: number;
  readonly sender: string;
  readonly kind: InputKind;
  /** Of a route set or a timetable. */
  readonly train?: string;
  /** The message in its sender's format, or else as one line of JSON. Written only when asked for. */
  readonly payload: (format?: 'json') => string;
  readonly verdict: 'accepted' | 'rejected' | 'duplicate';
  /** An accepted message's own event, and then the track changes and conflicts that it causes. */
  readonly events: readonly ExpectedEvent[];
  /** No later step's outcome depends on it. */
  readonly incidental?: boolean;
}

export function jsonStep(at: number, sender: string, kind: InputKind, data: object, sent = data): Step {
  const payload = (): string => JSON.stringify(sent);
  return { at, sender, kind, payload, verdict: 'accepted', events: [{ kind, data }] };
}

/** The same message with nothing to come of it. */
export function refused(step: Step, verdict: 'rejected' | 'duplicate'): Step {
  return { ...step, verdict, events: [], incidental: true };
}
