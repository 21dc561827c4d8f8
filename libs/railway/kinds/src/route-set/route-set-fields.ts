import {
  arrayOf,
  COUNT,
  DATE_TIME,
  type DateTime,
  DAY,
  defined,
  described,
  type FieldType,
  Mandatory,
  objectOf,
  oneOf,
  Optional,
  orNull,
  type Schema,
  schemaOf,
  shortText,
  STATION_CODE,
  TRACK,
  TRAIN_NUMBER,
  UIC_CODE,
  wholeNumber,
  withSchema,
} from '@kulkutie/basics';
import type { RouteType } from './route-set';

export const MAX_SECTIONS = 1000;

const MESSAGE_ID = wholeNumber(1, 9_999_999);
const NAME = shortText(64);
const ROUTE_TYPE = withSchema(oneOf('T', 'S', 'C'), {
  description: 'T is a train route, S a shunting route, and C cancels a route.',
});
const UIC_DIGITS: FieldType<string> = {
  expected: UIC_CODE.expected,
  schema: { type: 'string', pattern: '^[0-9]{1,5}$' },
  read: (value) => UIC_CODE.read(value)?.toString(),
};

export class StationInformationFields {
  @Mandatory(STATION_CODE) stationCode!: string;
  @Optional(UIC_DIGITS) stationUICCode?: string;
  @Optional(TRACK) commercialTrackId?: string;
}

export class SectionFields {
  @Optional(withSchema(NAME, { description: 'A track circuit or a signal.' }), { code: 'ERR1' })
  sectionId?: string;
}

export const SECTION_SCHEMA = defined('route-set', 'section', {
  ...objectOf({ 'stationInformation?': schemaOf(StationInformationFields) }, schemaOf(SectionFields)),
  anyOf: [{ required: ['sectionId'] }, { required: ['stationInformation'] }],
});

export const SECTIONS: FieldType<unknown[]> = {
  expected: 'a list of sections',
  schema: arrayOf(SECTION_SCHEMA, { maxItems: MAX_SECTIONS - 2 }),
  read: (value) => (Array.isArray(value) ? value : undefined),
};

/** The fields of a Route Set Message, but for its start and end. */
export class RouteSetFields {
  /** Mandatory, but Digitraffic's form has lost it on its way. */
  @Optional(MESSAGE_ID, { code: 'ERR1' }) messageId?: number;
  @Mandatory(DATE_TIME) timeStamp!: DateTime;
  @Mandatory(NAME) clientSystem!: string;
  @Optional(TRAIN_NUMBER) trainNumber?: string;
  @Optional(DAY) departureDate?: string;
  @Mandatory(ROUTE_TYPE) routeType!: RouteType;
  @Optional(SECTIONS) intermediateRouteSections?: unknown[];
}

const HAS_UIC_CODE = defined('route-set', 'hasUicCode', {
  properties: { stationInformation: { required: ['stationUICCode'] } },
});

export const ROUTE_SET_SCHEMA: Schema = {
  description: 'A Route Set Message in JSON, as an adapter should send it and as a destination gets it.',
  ...objectOf(
    {
      'routeStart?': SECTION_SCHEMA,
      routeEnd: SECTION_SCHEMA,
      'form?': described(
        "Written by the platform on a route set that came in Digitraffic's form. A sender cannot claim it.",
        { const: 'digitraffic' },
      ),
    },
    schemaOf(RouteSetFields),
  ),
  if: { required: ['form'] },
  else: {
    required: ['messageId', 'routeStart'],
    properties: { intermediateRouteSections: { items: HAS_UIC_CODE }, routeEnd: HAS_UIC_CODE },
  },
};

const DIGITRAFFIC_SECTION: Schema = {
  ...objectOf({
    'sectionId?': NAME.schema,
    'stationCode?': STATION_CODE.schema,
    'commercialTrackId?': { type: ['string', 'null'], maxLength: 32 },
  }),
  anyOf: [{ required: ['sectionId'] }, { required: ['stationCode'] }],
  dependencies: { commercialTrackId: ['stationCode'] },
};

export const DIGITRAFFIC_ROUTE_SET_SCHEMA: Schema = {
  title: "Route set in Digitraffic's form",
  description: "Input only: one entry of Digitraffic's /routesets.",
  ...objectOf({
    'messageId?': {
      anyOf: [MESSAGE_ID.schema, { type: 'string', pattern: '^0*[1-9][0-9]{0,6}$' }, { type: 'null' }],
    },
    'version?': COUNT,
    messageTime: DATE_TIME.schema,
    'trainNumber?': { anyOf: [TRAIN_NUMBER.schema, wholeNumber(0, 999_999).schema] },
    'departureDate?': orNull(DAY.schema),
    routeType: ROUTE_TYPE.schema,
    clientSystem: NAME.schema,
    routesections: described(
      'The first is the start and the last is the end. A lone one is the end.',
      arrayOf(DIGITRAFFIC_SECTION, { minItems: 1, maxItems: MAX_SECTIONS }),
    ),
  }),
};
