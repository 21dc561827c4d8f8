import type { Station } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { MINUTE } from '../time/helsinki';
import { createContext, type ReactNode, use, useMemo } from 'react';

const Register = createContext<ReadonlyMap<string, Station>>(new Map());

/** Reads the station register once for a whole page. Without one, stations go by their codes. */
export function StationRegister({ children }: { children: ReactNode }): ReactNode {
  const { answer } = useRead('/stations', {}, 5 * MINUTE);
  const register = useMemo(() => new Map(answer?.map((each) => [each.stationShortCode, each])), [answer]);
  return <Register value={register}>{children}</Register>;
}

export const useStations = (): ReadonlyMap<string, Station> => use(Register);

/** The register says "Helsinki asema" to tell it from the yards; passengers say "Helsinki". */
export const nameOfStation = (station: Station): string =>
  station.stationName.replaceAll('_', ' ').replace(/ asema$/i, '');

export function useStationName(): (code: string) => string {
  const stations = useStations();
  return (code) => {
    const station = stations.get(code);
    return station ? nameOfStation(station) : code;
  };
}

/** The Finnish name, and after it the Swedish and the English one where they differ. */
export function StationNames({ code }: { code: string }): ReactNode {
  const name = useStationName()(code);
  const { sv = name, en = name } = useStations().get(code)?.stationNames ?? {};
  const isOther = (other: string): boolean => other.replace(/ asema$/, '') !== name;
  return (
    <>
      <span lang="fi">{name}</span> {isOther(sv) && <small lang="sv">{sv}</small>}{' '}
      {isOther(en) && en !== sv && <small>{en}</small>}
    </>
  );
}

export function StationLink({ code }: { code: string }): ReactNode {
  return (
    <Link to={paths.station(code)} title={code}>
      {useStationName()(code)}
    </Link>
  );
}
