import type { ElementNames } from '@kulkutie/api-types';
import { differencesBetween, isTrackWork, type Notification } from '@kulkutie/kinds';
import { Table } from '../ui/table';
import { nameOfElement } from './labels';
import { linesOfValue } from './value-lines';
import type { ReactNode } from 'react';

interface Props {
  before: Notification;
  after: Notification;
  names: ElementNames;
}

/** People know a work part by its number, and not by its place in the list. */
function withPartNumber(field: string, of: Notification): string {
  return field.replace(/^workParts\[(\d+)](\.?)/, (whole, place: string, dot: string) => {
    const part = isTrackWork(of) ? of.workParts[Number(place)] : undefined;
    return part ? `work part ${part.partIndex}${dot && ': '}` : whole;
  });
}

export function VersionDifference({ before, after, names }: Props): ReactNode {
  const differences = differencesBetween(before, after, Infinity);
  if (differences.length === 0) return <p className="note">The two versions say the same.</p>;
  const textOf = (field: string, value: unknown): string =>
    value === undefined
      ? 'coordinates: see the map'
      : linesOfValue(field, value, (id) => nameOfElement(id, names)).join('\n');
  // A list item that is gone has its place in the earlier version, which another may have in the later.
  const labelOf = (field: string, isGone: boolean): string => {
    const named = withPartNumber(field, isGone && /^[^.]*]$/.test(field) ? before : after);
    return isGone && field.endsWith(']') ? `${named} of version ${before.version}` : named;
  };
  return (
    <Table label="Differences" columns={['Field', `Version ${before.version}`, `Version ${after.version}`]}>
      {differences.map(({ field, change, ...values }) => (
        <tr key={field + change} className="difference">
          <th scope="row">
            <code>{labelOf(field, change === 'removed').replaceAll('.', '.\u200b')}</code>
          </th>
          <td>{change === 'added' ? '–' : <del>{textOf(field, values.before)}</del>}</td>
          <td>{change === 'removed' ? '–' : <ins>{textOf(field, values.after)}</ins>}</td>
        </tr>
      ))}
    </Table>
  );
}
