import { STATION_CODE, TRAIN_NUMBER } from '@kulkutie/basics';
import { INPUT_KINDS, type InputKind } from '@kulkutie/kinds';
import {
  ANY_TEXT,
  DATE,
  END,
  InPath,
  InQuery,
  LIMIT,
  NotBefore,
  NOTIFICATION,
  oneOf,
  START,
} from './parameter-types';

export const CURSOR = 'Where the page before ended. The `Link` header has it.';

export class AsOf {
  @InQuery(END, 'Answer as at this time.') asOf?: number;
}

export const nowOf = ({ asOf }: AsOf): number => asOf ?? Date.now();

export class Span {
  @InQuery(START, 'The start of the period.') from?: number;
  @InQuery(END, 'The end of the period, which is not in it.') @NotBefore('from') to?: number;
}

export class Period extends Span implements AsOf {
  @InQuery(END, 'Answer as at this time.') asOf?: number;
}

export class Limited extends AsOf {
  @InQuery(LIMIT, 'The most to give.') limit?: number;
}

export class Page extends Period {
  @InQuery(LIMIT, 'The most to give. By default 100.') limit?: number;
  @InQuery(ANY_TEXT, CURSOR) before?: string;
}

export class StationPage extends Page {
  @InQuery(STATION_CODE, 'Only those at this station.') station?: string;
}

export class DayPath {
  @InPath(DATE) date!: string;
}

export class RunPath extends DayPath {
  @InPath(TRAIN_NUMBER) train!: string;
}

export class StationPath {
  @InPath(STATION_CODE) station!: string;
}

export class NotificationPath {
  @InPath(NOTIFICATION) notification!: string;
}

export class IdPath {
  @InPath(ANY_TEXT) id!: string;
}

export class KindPath {
  @InPath(oneOf(INPUT_KINDS)) kind!: InputKind;
}

export class TrainPath {
  @InPath(TRAIN_NUMBER) train!: string;
}
