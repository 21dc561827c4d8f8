import { isRecord, type Sent } from '@kulkutie/basics';

const isInfraApiForm = (value: unknown): value is Sent => isRecord(value) && 'tunniste' in value;

/** Infra-api answers with an object that has, under each ID, a list of that thing's states in time. One is enough. */
export function entriesOfInfraApi(answer: Sent): unknown[] | undefined {
  const entries = Object.values(answer).map((states) =>
    Array.isArray(states) ? (states[0] as unknown) : states,
  );
  return entries.some(isInfraApiForm) ? entries : undefined;
}

/** An operating point, or a part of one, under our field names. Anything else is left as it is. */
export function fromInfraApi(raw: Sent): Sent {
  if (!isInfraApiForm(raw)) return raw;
  const { tunniste, lyhenne, nimi, nimiSe, nimiEn } = raw;
  return {
    id: tunniste,
    kind: 'operating-point',
    station: lyhenne,
    name: nimi,
    nameSv: nimiSe,
    nameEn: nimiEn,
    ...raw,
  };
}
