import type { AuditEntry, Timeline } from '@kulkutie/api-types';
import { memo, type ReactNode } from 'react';
import type { Read } from '../api/use-read';
import { Link, ViewLink } from '../navigation/link';
import { Pager } from '../navigation/pager';
import { paths } from '../navigation/paths';
import { When } from '../time/when';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Panel } from '../ui/page';
import { causesOf, KIND_NAMES, KIND_TONES } from './kinds';

export function AuditTimeline({ read }: { read: Read<Timeline> }): ReactNode {
  return (
    <Panel title="Audit timeline">
      <Loaded read={read}>
        {({ entries }) =>
          entries.length > 0 ? (
            <Entries entries={entries} linksCauses />
          ) : (
            <Empty title="Nothing is in the log for this">Entries appear as messages come.</Empty>
          )
        }
      </Loaded>
      <Pager parameter="after" next={read.answer?.next} />
    </Panel>
  );
}

export function Entries({
  entries,
  linksCauses,
}: {
  entries: readonly AuditEntry[];
  linksCauses?: boolean;
}): ReactNode {
  return (
    <ol className="rows timeline">
      {entries.map((entry) => (
        <Entry key={entry.id} entry={entry} linksCause={linksCauses} />
      ))}
    </ol>
  );
}

const Entry = memo(function Entry({
  entry,
  linksCause,
}: {
  entry: AuditEntry;
  linksCause?: boolean;
}): ReactNode {
  const { id, kind, time, recordedAt, summary, note, deliveries, warnings } = entry;
  const told = deliveries.map(({ destination, status }) =>
    status === 'sent' ? destination : `${destination} (${status})`,
  );
  return (
    <li>
      <ViewLink set={{ asOf: recordedAt }} title="Show this page as it was just after">
        <When time={entry.causedBy ? recordedAt : time} />
      </ViewLink>
      <Link to={paths.event(id)} className="kind">
        <Badge tone={KIND_TONES[kind]}>{KIND_NAMES[kind]}</Badge>
      </Link>
      <div>
        {summary}{' '}
        {linksCause &&
          causesOf(entry).map(([words, cause]) => (
            <Link key={cause} className="cause" to={paths.event(cause)}>
              {words}
            </Link>
          ))}
        {warnings.map(({ message }, nth) => (
          <small key={nth}>Warning: {message}</small>
        ))}
        <small>{[told.length > 0 && `To ${told.join(', ')}.`, note].filter(Boolean).join(' ')}</small>
      </div>
    </li>
  );
});
