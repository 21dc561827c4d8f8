import type { ElementNames } from '@kulkutie/api-types';
import { differencesBetween, type Notification } from '@kulkutie/kinds';
import { fullTimeOf } from '../time/helsinki';
import { Table } from '../ui/table';
import { nameOfElement } from './labels';
import type { ReactNode } from 'react';

interface Props {
  before: Notification;
  after: Notification;
  names: ElementNames;
}

const TIME_FIELDS = new Set(['created', 'modified', 'startDate', 'endDate', 'finished']);

export function VersionDifference({ before, after, names }: Props): ReactNode {
  const differences = differencesBetween(before, after);
  if (differences.length === 0) return <p className="note">The two versions say the same.</p>;
  const textOf = (field: string, value: unknown): string => {
    if (value === undefined) return 'coordinates or a long value: see the original';
    if (typeof value === 'string')
      return TIME_FIELDS.has(field) ? fullTimeOf(value) : nameOfElement(value, names);
    return JSON.stringify(
      value,
      (_, each: unknown) => (typeof each === 'string' ? nameOfElement(each, names) : each),
      1,
    );
  };
  return (
    <Table label="Differences" columns={['Field', `Version ${before.version}`, `Version ${after.version}`]}>
      {differences.map(({ field, change, ...values }) => (
        <tr key={field + change} className="difference">
          <th scope="row">
            <code>{field.replaceAll('.', '.\u200b')}</code>
          </th>
          <td>{change === 'added' ? '–' : <del>{textOf(field, values.before)}</del>}</td>
          <td>{change === 'removed' ? '–' : <ins>{textOf(field, values.after)}</ins>}</td>
        </tr>
      ))}
    </Table>
  );
}
