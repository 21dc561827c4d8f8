import type { Delivery } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { When } from '../time/when';
import { Badge } from '../ui/badge';
import { Table } from '../ui/table';
import { wordsOf } from '../ui/wording';

const TONES = { sent: 'good', skipped: 'bad', pending: 'warn', imported: 'plain' } as const;

export function Deliveries({ deliveries }: { deliveries: readonly Delivery[] }): ReactNode {
  if (deliveries.length === 0) return <p className="note">No destination gets this event.</p>;
  return (
    <Table label="Deliveries" columns={['Destination', 'Rule', '#Status']}>
      {deliveries.map(
        ({ destination, rule, rulesVersion, status, reason, recordedAt, sentAt = recordedAt }) => (
          <tr key={destination}>
            <th scope="row">{destination}</th>
            <td className="wraps">
              {rule ?? 'built in'} {rulesVersion !== undefined && <small>v{rulesVersion}</small>}{' '}
              {reason && <small>Skipped: {reason}</small>}
            </td>
            <td className="number">
              <Badge tone={TONES[status]}>{wordsOf(status)}</Badge> {sentAt && <When time={sentAt} />}
            </td>
          </tr>
        ),
      )}
    </Table>
  );
}
