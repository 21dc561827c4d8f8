import { DAY, isRecord, shortText, STATION_CODE, TRAIN_NUMBER, withoutAbsent } from '@kulkutie/basics';
import { repairEncoding } from '@kulkutie/formats';
import { parseNotificationId } from './notification/notification-id';

const MAX_STATIONS = 20;
const TEXT = shortText(64);

/** What can be read of a rejected message, so that an audit finds it. */
export interface About {
  readonly messageId?: string;
  readonly clientSystem?: string;
  readonly trainNumber?: string;
  readonly departureDate?: string;
  readonly stationCodes?: readonly string[];
  readonly notificationId?: string;
}

export function aboutOf(kind: string, sent: unknown): About | undefined {
  const shape = repairEncoding(sent).value;
  const about = isRecord(shape) ? withoutAbsent(read(kind, shape)) : {};
  return Object.keys(about).length > 0 ? about : undefined;
}

function read(kind: string, shape: Readonly<Record<string, unknown>>): About {
  const run = {
    trainNumber: TRAIN_NUMBER.read(shape.trainNumber) ?? TEXT.read(shape.trainNumber),
    departureDate: DAY.read(shape.departureDate),
  };
  switch (kind) {
    case 'routeset': {
      const sections = [shape.routeStart, shape.intermediateRouteSections, shape.routeEnd].flat();
      return {
        messageId: TEXT.read(shape.messageId)?.replace(/^0+(?=\d+$)/, ''),
        clientSystem: TEXT.read(shape.clientSystem),
        ...run,
        stationCodes: stationCodes(
          sections.map((section) => fieldOf(fieldOf(section, 'stationInformation'), 'stationCode')),
        ),
      };
    }
    case 'timetable':
      return run;
    case 'stations':
      return { stationCodes: stationCodes([shape.stationShortCode]) };
    case 'trackwork':
    case 'restriction':
      return { notificationId: parseNotificationId(TEXT.read(shape.id) ?? '', kind) };
    default:
      return {};
  }
}

function fieldOf(value: unknown, name: string): unknown {
  return isRecord(value) ? value[name] : undefined;
}

function stationCodes(values: unknown[]): string[] | undefined {
  const codes = new Set(values.map(STATION_CODE.read).filter((code) => code !== undefined));
  // The end of a route matters most.
  return codes.size > 0 ? [...codes].slice(-MAX_STATIONS) : undefined;
}
