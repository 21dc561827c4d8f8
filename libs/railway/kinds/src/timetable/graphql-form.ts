import { isRecord, type Sent } from '@kulkutie/basics';

const fieldsOf = (value: unknown): Sent => (isRecord(value) ? value : {});

/** Digitraffic's GraphQL has an object where `/trains` has a name or a code. */
const member = (value: unknown, name: string): unknown => (isRecord(value) ? value[name] : value);

/** A train of Digitraffic's GraphQL with the names of `/trains`. Any other train keeps its fields. */
export function withRestNames(train: Sent): Sent {
  const { operator: sentOperator, commuterLineid, ...own } = train;
  const operator = fieldsOf(sentOperator);
  const category = train.trainCategory ?? fieldsOf(train.trainType).trainCategory;
  return {
    operatorUICCode: operator.uicCode,
    operatorShortCode: operator.shortCode,
    commuterLineID: commuterLineid,
    ...(isRecord(sentOperator) ? own : { ...own, operator: sentOperator }),
    trainType: member(train.trainType, 'name'),
    trainCategory: member(category, 'name') ?? category,
  };
}

export function rowWithRestNames(row: unknown): unknown {
  if (!isRecord(row) || !(isRecord(row.station) || 'estimateSourceType' in row)) return row;
  const { estimateSourceType: estimateSource, ...own } = row;
  const { shortCode, uicCode, countryCode } = fieldsOf(row.station);
  const causes = Array.isArray(row.causes) ? row.causes.map(causeWithCodes) : row.causes;
  return {
    stationShortCode: shortCode,
    stationUICCode: uicCode,
    countryCode,
    estimateSource,
    ...own,
    causes,
  };
}

function causeWithCodes(cause: unknown): unknown {
  if (!isRecord(cause)) return cause;
  return Object.fromEntries(Object.entries(cause).map(([name, value]) => [name, member(value, 'code')]));
}

/** A query that did not ask for the code would otherwise get one error for each row. */
export function lacksStationCodes(rows: readonly unknown[]): boolean {
  const lacksCode = (row: Sent): boolean => isRecord(row.station) && row.stationShortCode === undefined;
  return rows.length > 0 && rows.map(fieldsOf).every(lacksCode);
}
