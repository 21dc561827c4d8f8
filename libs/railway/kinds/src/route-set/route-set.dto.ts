import { IsArray, IsOptional, Matches } from 'class-validator';
import {
  arrayOf,
  CONDITIONAL,
  COUNT,
  DAY,
  defined,
  Described,
  described,
  fieldType,
  Is,
  objectOf,
  oneOf,
  orNull,
  type Schema,
  schemaOf,
  shortText,
  STATION_CODE,
  TEXT,
  TIME,
  TRACK,
  TRAIN_NUMBER,
  UIC_CODE,
  wholeNumber,
  withSchema,
} from '@kulkutie/basics';

export const MAX_SECTIONS = 1000;

export const MESSAGE_ID = wholeNumber(1, 9_999_999);
const NAME = shortText(64);
const ROUTE_TYPE = withSchema(oneOf('T', 'S', 'C'), {
  description: 'T is a train route, S a shunting route, and C cancels a route.',
});
const UIC_DIGITS = fieldType<string>({
  expected: UIC_CODE.expected,
  schema: { type: 'string', pattern: '^[0-9]{1,5}$' },
  normalise(sent) {
    const code = UIC_CODE.normalise(sent);
    return typeof code === 'number' ? String(code) : undefined;
  },
  rules: [Matches(/^\d{1,5}$/)],
});

/** Train route, shunting route, or the cancelling of a route. */
export type RouteType = 'T' | 'S' | 'C';

export class StationInformation {
  @Is(STATION_CODE) readonly stationCode!: string;
  @IsOptional() @Is(UIC_DIGITS) readonly stationUICCode?: string;
  @IsOptional() @Is(TRACK) readonly commercialTrackId?: string;
}

export class Section {
  @IsOptional(CONDITIONAL)
  @Is(withSchema(NAME, { description: 'A track circuit or a signal.' }))
  readonly sectionId?: string;
  @IsOptional() @Described(schemaOf(StationInformation)) readonly stationInformation?: StationInformation;
}

export const SECTION_SCHEMA = defined('route-set', 'section', {
  ...schemaOf(Section),
  anyOf: [{ required: ['sectionId'] }, { required: ['stationInformation'] }],
});

const SECTIONS = fieldType<readonly unknown[]>({
  expected: 'a list of sections',
  schema: arrayOf(SECTION_SCHEMA, { maxItems: MAX_SECTIONS - 2 }),
  normalise: (sent) => sent,
  rules: [IsArray()],
});
const FORM = described(
  "Written by the platform on a route set that came in Digitraffic's form. A sender cannot claim it.",
  { const: 'digitraffic' },
);

/** A Route Set Message. Only Digitraffic's form may lack `messageId` and `routeStart`. */
export class RouteSet {
  @IsOptional(CONDITIONAL) @Is(MESSAGE_ID) readonly messageId?: number;
  @Is(TIME) readonly timeStamp!: string;
  @Is(NAME) readonly clientSystem!: string;
  @IsOptional() @Is(TRAIN_NUMBER) readonly trainNumber?: string;
  @IsOptional() @Is(DAY) readonly departureDate?: string;
  @Is(ROUTE_TYPE) readonly routeType!: RouteType;
  @IsOptional() @Described(SECTION_SCHEMA) readonly routeStart?: Section;
  @IsOptional() @Is(SECTIONS) readonly intermediateRouteSections!: readonly Section[];
  @Described(SECTION_SCHEMA) readonly routeEnd!: Section;
  @IsOptional() @Described(FORM) readonly form?: 'digitraffic';
}

const HAS_UIC_CODE = defined('route-set', 'hasUicCode', {
  properties: { stationInformation: { required: ['stationUICCode'] } },
});

export const ROUTE_SET_SCHEMA: Schema = {
  ...schemaOf(
    RouteSet,
    'A Route Set Message in JSON, as an adapter should send it and as a destination gets it.',
  ),
  if: { required: ['form'] },
  else: {
    required: ['messageId', 'routeStart'],
    properties: { intermediateRouteSections: { items: HAS_UIC_CODE }, routeEnd: HAS_UIC_CODE },
  },
};

/** Any value passes here, and one that the Route Set Message forbids is left out with a warning. */
const droppable = (schema: Schema): Schema => ({ anyOf: [schema, described('Left out.', {})] });

const DIGITRAFFIC_SECTION = objectOf({
  'sectionId?': orNull({ ...TEXT, maxLength: 64 }),
  'stationCode?': droppable(STATION_CODE.schema),
  'commercialTrackId?': { type: ['string', 'null'], maxLength: 32 },
});

export const DIGITRAFFIC_ROUTE_SET_SCHEMA: Schema = {
  title: "Route set in Digitraffic's form",
  description: "Input only: one entry of Digitraffic's /routesets.",
  ...objectOf({
    'messageId?': droppable(MESSAGE_ID.schema),
    'version?': COUNT,
    messageTime: TIME.schema,
    'trainNumber?': droppable(TRAIN_NUMBER.schema),
    'departureDate?': orNull(DAY.schema),
    routeType: ROUTE_TYPE.schema,
    'clientSystem?': orNull({ ...TEXT, maxLength: 64 }),
    'routesections?': described(
      'The first is the start and the last is the end. A lone one is the end.',
      arrayOf(DIGITRAFFIC_SECTION, { maxItems: MAX_SECTIONS }),
    ),
  }),
};
