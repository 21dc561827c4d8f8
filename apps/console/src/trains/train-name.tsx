import type { TrainHeading } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';

/** `IC 1`, or `P 8462` on a commuter line. */
export function nameOfTrain({
  commuterLineID,
  trainType,
  trainNumber,
}: Omit<TrainHeading, 'cancelled'>): string {
  return `${commuterLineID || trainType || 'Train'} ${trainNumber}`;
}

/** A link to a train's run, where the message names both its number and its day. */
export function TrainLink({ of }: { of: { trainNumber?: string; departureDate?: string } }): ReactNode {
  const { trainNumber, departureDate } = of;
  if (trainNumber === undefined) return <span>No train number</span>;
  const name = `Train ${trainNumber}`;
  return departureDate ? (
    <Link to={paths.train(departureDate, trainNumber)}>{name}</Link>
  ) : (
    <span>{name}</span>
  );
}
