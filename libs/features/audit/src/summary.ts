import type { EventKind } from '@kulkutie/api-types';
import { words } from '@kulkutie/basics';
import { explain, type Judgement } from '@kulkutie/calls';
import type {
  AccessChanged,
  Checkpoint,
  Deliveries,
  MappingChanged,
  PauseChanged,
  Rejection,
  RulesApplied,
  SetAside,
  TrialChanged,
  TrialMessage,
} from '@kulkutie/contracts';
import { definitionOf, type PassengerLists } from '@kulkutie/kinds';

/** An event in one line of English. Times in it are Helsinki's. */
export function summaryOf(kind: EventKind, data: unknown): string {
  switch (kind) {
    case 'judgement':
      return judgementSummary(data as Judgement);
    case 'rejection':
      return rejectionSummary(data as Rejection);
    case 'rules': {
      const { version, by } = data as RulesApplied;
      if (version === 1 && !by) return "Routing rules, version 1, which hold from the log's start";
      return `Routing rules, version ${version}${by ? `, applied by ${by}` : ''}`;
    }
    case 'access': {
      const { by, entries } = data as AccessChanged;
      const changes = Object.entries(entries).map(
        ([name, rights]) => `${name} ${rights ? JSON.stringify(rights) : 'removed'}`,
      );
      return `Access ${by ? `changed by ${by}` : 'as found, with no author'}: ${changes.join('; ')}`;
    }
    case 'settings': {
      const { passengerCategories, emptyTrainTypes } = data as PassengerLists;
      return `Passenger categories: ${passengerCategories.join(', ') || 'none'}. Empty train types: ${emptyTrainTypes.join(', ') || 'none'}`;
    }
    case 'pause': {
      const { sender, paused, by } = data as PauseChanged;
      return `The sender ${sender} ${paused ? 'paused' : 'resumed'}${by ? ` by ${by}` : ''}`;
    }
    case 'mapping': {
      const { sender, kind: mapped, version, text, by } = data as MappingChanged;
      const change = text === undefined ? 'removed' : `version ${version}, applied`;
      return `The mapping of ${sender} for ${mapped}, ${change}${by ? ` by ${by}` : ''}`;
    }
    case 'trial': {
      const { sender, onTrial, by } = data as TrialChanged;
      return `The sender ${sender} ${onTrial ? 'put on trial' : 'made live'}${by ? ` by ${by}` : ''}`;
    }
    case 'trialmessage': {
      const { kind, route } = data as TrialMessage;
      return `On trial, and not passed on: ${route ? summaryOf('routeset', route) : kind}`;
    }
    case 'setaside':
      return `Set aside by ${(data as SetAside).service}: ${(data as SetAside).error}`;
    case 'deliveries':
      return `Routing has dealt with the log up to event ${(data as Deliveries).through.id}`;
    case 'checkpoint':
      return `${(data as Checkpoint).service} has dealt with the log up to event ${(data as Checkpoint).through.id}`;
    case 'unknown':
      return 'An event of a type that this version does not know';
    default:
      return definitionOf(kind).summary(data);
  }
}

function judgementSummary({ stations, waited, routeType, override, timetableVersion }: Judgement): string {
  const sentences = stations.map((station) => {
    const outcome =
      { NOTHING: 'no change', WAITING: 'no change yet' }[station.outcome as string] ?? station.outcome;
    return `${station.stationCode}: ${outcome}. ${explain(station)}`;
  });
  if (routeType === undefined && override === undefined) {
    return words(
      `Timetable version ${timetableVersion} ${stations.length > 0 ? 'gives other tracks.' : 'moves no track.'}`,
      ...sentences,
    );
  }
  return words(waited && 'Judged when the timetable came.', ...sentences);
}

function rejectionSummary({ kind, errors, about }: Rejection): string {
  const more = errors.length > 1 && `(and ${errors.length - 1} more)`;
  const what = words(
    'Rejected',
    kind,
    about?.messageId,
    about?.trainNumber && `for train ${about.trainNumber}`,
  );
  return words(`${what}:`, errors[0]?.message || errors[0]?.code, more);
}
