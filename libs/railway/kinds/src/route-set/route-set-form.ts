import { ValidateBy } from 'class-validator';
import {
  DATE_TIME,
  DAY,
  type FieldType,
  isBlank,
  mandatory,
  oneOf,
  optional,
  shortText,
  TRAIN_NUMBER,
  wholeNumber,
} from '@kulkutie/basics';
import type { RouteSetShape } from './route-set-shape';

export const MESSAGE_ID = wholeNumber(1, 9_999_999);
export const CLIENT_SYSTEM = shortText(64);
export const ROUTE_TYPE = oneOf('T', 'S', 'C');
export const SECTIONS: FieldType<unknown[]> = {
  expected: 'a list of sections',
  read: (value) => (Array.isArray(value) ? value : undefined),
};

/** The fields of a Route Set Message above its sections. */
export class RouteSetForm {
  @ValidateBy(mandatory(MESSAGE_ID), {
    validateIf: (form: RouteSetForm) => form.strict || !isBlank(form.messageId),
  })
  readonly messageId: unknown;
  @ValidateBy(mandatory(DATE_TIME)) readonly timeStamp: unknown;
  @ValidateBy(mandatory(CLIENT_SYSTEM)) readonly clientSystem: unknown;
  @ValidateBy(optional(TRAIN_NUMBER)) readonly trainNumber: unknown;
  @ValidateBy(optional(DAY)) readonly departureDate: unknown;
  @ValidateBy(mandatory(ROUTE_TYPE)) readonly routeType: unknown;
  @ValidateBy(optional(SECTIONS)) readonly intermediateRouteSections: unknown;

  /** `strict` is false for Digitraffic's form, which has lost some mandatory fields on its way. */
  constructor(
    shape: RouteSetShape,
    readonly strict: boolean,
  ) {
    this.messageId = shape.messageId;
    this.timeStamp = shape.timeStamp;
    this.clientSystem = shape.clientSystem;
    this.trainNumber = shape.trainNumber;
    this.departureDate = shape.departureDate;
    this.routeType = shape.routeType;
    this.intermediateRouteSections = shape.intermediateRouteSections;
  }
}
