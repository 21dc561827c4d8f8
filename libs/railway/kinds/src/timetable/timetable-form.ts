import { ValidateBy } from 'class-validator';
import {
  DATE_TIME,
  DAY,
  type FieldType,
  mandatory,
  oneOf,
  optional,
  shortText,
  STATION_CODE,
  TRACK_NAME,
  TRAIN_NUMBER,
  TRUE_OR_FALSE,
  UIC_CODE,
  wholeNumber,
} from '@kulkutie/basics';

export const VERSION = wholeNumber(0, Number.MAX_SAFE_INTEGER);
export const WORD = shortText(40);
export const ROW_TYPE = oneOf('ARRIVAL', 'DEPARTURE');
export const ROWS: FieldType<unknown[]> = {
  expected: 'a list of at least one row',
  read: (value) => (Array.isArray(value) && value.length > 0 ? value : undefined),
};

/** The fields of Digitraffic's train that belong to the plan. A fault in one rejects the train. */
export class TimetableForm {
  @ValidateBy(mandatory(TRAIN_NUMBER)) trainNumber: unknown;
  @ValidateBy(mandatory(DAY)) departureDate: unknown;
  @ValidateBy(optional(VERSION)) version: unknown;
  @ValidateBy(optional(TRUE_OR_FALSE)) cancelled: unknown;
  @ValidateBy(optional(TRUE_OR_FALSE)) deleted: unknown;
  @ValidateBy(optional(WORD)) trainType: unknown;
  @ValidateBy(optional(WORD)) trainCategory: unknown;
  @ValidateBy(optional(WORD)) commuterLineID: unknown;
  @ValidateBy(mandatory(ROWS)) timeTableRows: unknown;

  constructor(raw: Readonly<Record<string, unknown>>) {
    this.trainNumber = raw.trainNumber;
    this.departureDate = raw.departureDate;
    this.version = raw.version;
    this.cancelled = raw.cancelled;
    this.deleted = raw.deleted;
    this.trainType = raw.trainType;
    this.trainCategory = raw.trainCategory;
    this.commuterLineID = raw.commuterLineID;
    this.timeTableRows = raw.timeTableRows;
  }
}

export class RowForm {
  @ValidateBy(mandatory(STATION_CODE)) stationShortCode: unknown;
  @ValidateBy(optional(UIC_CODE)) stationUICCode: unknown;
  @ValidateBy(mandatory(ROW_TYPE)) type: unknown;
  @ValidateBy(mandatory(DATE_TIME)) scheduledTime: unknown;
  @ValidateBy(optional(TRUE_OR_FALSE)) commercialStop: unknown;
  @ValidateBy(optional(TRACK_NAME)) commercialTrack: unknown;
  @ValidateBy(optional(TRUE_OR_FALSE)) cancelled: unknown;

  constructor(raw: Readonly<Record<string, unknown>>) {
    this.stationShortCode = raw.stationShortCode;
    this.stationUICCode = raw.stationUICCode;
    this.type = raw.type;
    this.scheduledTime = raw.scheduledTime;
    this.commercialStop = raw.commercialStop;
    this.commercialTrack = raw.commercialTrack;
    this.cancelled = raw.cancelled;
  }
}
