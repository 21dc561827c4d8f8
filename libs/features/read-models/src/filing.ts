import type { EventKind } from '@kulkutie/api-types';
import { helsinkiDay } from '@kulkutie/basics';
import type { Judgement } from '@kulkutie/calls';
import type { Rejection, RulesApplied, TrialMessage } from '@kulkutie/contracts';
import { definitionOf, type Filing, keys, type RouteSet } from '@kulkutie/kinds';

export type { Filing };

export function fileEvent(kind: EventKind, data: unknown, time: number): Filing {
  switch (kind) {
    case 'judgement': {
      const { trainNumber, departureDate, state } = data as Judgement;
      const isUnknown = state?.calls?.some(
        ({ ARRIVAL, DEPARTURE }) => ARRIVAL?.unknown ?? DEPARTURE?.unknown,
      );
      if (!trainNumber || !departureDate) return { keys: [] };
      return {
        keys: [
          keys.train(trainNumber, departureDate, kind),
          ...(isUnknown ? [keys.unknownPlatform(departureDate, trainNumber)] : []),
        ],
        happened: Date.parse(departureDate),
        replaces: state?.whole && true,
      };
    }
    case 'rejection':
      return fileRejection(data as Rejection, time);
    case 'rules':
      return { keys: [], version: (data as RulesApplied).version };
    case 'trialmessage': {
      const { sender, route } = data as TrialMessage;
      return {
        keys: [keys.trialSender(sender)],
        messageId: (route as RouteSet | undefined)?.messageId?.toString(),
      };
    }
    case 'mapping':
    case 'trial':
    case 'access':
    case 'settings':
    case 'pause':
    case 'setaside':
    case 'deliveries':
    case 'checkpoint':
    case 'unknown':
      return { keys: [] };
    default:
      return definitionOf(kind).filing(data);
  }
}

function fileRejection({ sender, errors, about = {} }: Rejection, time: number): Filing {
  const date = about.departureDate ?? helsinkiDay(time);
  const found = [
    keys.rejectedSender(sender),
    ...errors.map(({ code }) => keys.rejectedCode(code)),
    ...(about.stationCodes ?? []).map((station) => keys.stationDay(station, date)),
  ];
  if (about.trainNumber !== undefined) found.push(keys.train(about.trainNumber, date, 'rejection'));
  if (about.notificationId !== undefined) found.push(keys.notification(about.notificationId, 'rejection'));
  return { keys: found, messageId: about.messageId };
}
