import { INPUT_KINDS, type InputKind } from '@kulkutie/kinds';
import {
  Day,
  MAX_LIMIT,
  Moment,
  NotBefore,
  NotificationId,
  OneOf,
  Optional,
  StationCode,
  Text,
  TrainNumber,
  Whole,
} from './parameter-forms';

export const CURSOR = 'Where the page before ended. The `Link` header has it.';

export class AsOf {
  @Optional('Answer as at this time.') @Moment('end') asOf?: number;
}

export const nowOf = ({ asOf }: AsOf): number => asOf ?? Date.now();

export class Span {
  @Optional('The start of the period.') @Moment('start') from?: number;
  @Optional('The end of the period, which is not in it.') @Moment('end') @NotBefore('from') to?: number;
}

export class Period extends Span implements AsOf {
  @Optional('Answer as at this time.') @Moment('end') asOf?: number;
}

export class Limited extends AsOf {
  @Optional('The most to give.') @Whole(1, MAX_LIMIT) limit?: number;
}

export class Page extends Period {
  @Optional('The most to give. By default 100.') @Whole(1, MAX_LIMIT) limit?: number;
  @Optional(CURSOR) @Text() before?: string;
}

export class StationPage extends Page {
  @Optional('Only those at this station.') @StationCode() station?: string;
}

export class DayPath {
  @Day() date!: string;
}

export class RunPath extends DayPath {
  @TrainNumber() train!: string;
}

export class StationPath {
  @StationCode() station!: string;
}

export class NotificationPath {
  @NotificationId() notification!: string;
}

export class IdPath {
  @Text() id!: string;
}

export class KindPath {
  @OneOf(INPUT_KINDS) kind!: InputKind;
}
