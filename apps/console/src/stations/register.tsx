import type { Station } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { MINUTE, SECOND } from '../time/helsinki';
import { createContext, type ReactNode, use, useEffect, useMemo, useState } from 'react';

const Register = createContext<ReadonlyMap<string, Station>>(new Map());

/** Reads the station register for a whole page. Without one, stations go by their codes. */
export function StationRegister({ children }: { children: ReactNode }): ReactNode {
  // A register comes a station at a time, so it is read often until it has stopped changing.
  const [isSettled, setSettled] = useState(false);
  const { answer } = useRead('/stations', {}, isSettled ? MINUTE : 3 * SECOND);
  useEffect(() => {
    const timer = answer?.length ? setTimeout(() => setSettled(true), 10 * SECOND) : undefined;
    return () => (clearTimeout(timer), setSettled(false));
  }, [answer]);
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
