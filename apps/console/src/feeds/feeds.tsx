import type { Logged, LoggedConflict, LoggedRejection } from '@kulkutie/api-types';
import { notificationNumber, type TrackChange } from '@kulkutie/kinds';
import { nameOfKind } from '../events/kinds';
import { Link } from '../navigation/link';
import { withParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { StationLink } from '../stations/register';
import { When } from '../time/when';
import { ChangedTrack, nameOfTrack } from '../trains/track';
import { TrainLink } from '../trains/train-name';
import { Badge } from '../ui/badge';
import { Empty } from '../ui/loaded';
import { wordsOf } from '../ui/wording';
import { callWordsOf } from './call-words';
import type { ReactNode } from 'react';

const TONES = { RESTORED: 'good', CONFIRMED: 'info', WITHDRAWN: 'plain' } as const;

export function TrackChangeFeed({ changes }: { changes: readonly Logged<TrackChange>[] }): ReactNode {
  if (changes.length === 0) {
    return (
      <Empty title="No track changes">
        One appears when a route, a new timetable or an operator takes a train off its track.
      </Empty>
    );
  }
  return (
    <ul className="rows feed">
      {changes.map((each) => (
        <li key={each.id}>
          <When time={each.recordedAt ?? each.time} />
          <span>
            <TrainLink of={each} /> at <StationLink code={each.stationCode} />
            {each.expired && (
              <>
                {' '}
                <Badge tone="bad">Not announced</Badge>
              </>
            )}
            <small>{callWordsOf(each)}</small>
          </span>
          {each.change === 'CHANGED' ? (
            <ChangedTrack from={each.previousTrack} to={each.track} causedBy={each.causedBy} />
          ) : (
            <Link className="changed-track" to={paths.event(each.causedBy)} title={each.text.en}>
              <Badge tone={TONES[each.change]}>{each.hidden ? 'Hidden' : wordsOf(each.change)}</Badge>{' '}
              <span className="track">{nameOfTrack(each.hidden ? null : each.track)}</span>
            </Link>
          )}
        </li>
      ))}
    </ul>
  );
}

export function ConflictFeed({ conflicts }: { conflicts: readonly LoggedConflict[] }): ReactNode {
  if (conflicts.length === 0) {
    return (
      <Empty title="No conflicts">
        One appears when a route is set through track work or a restriction. Finding them needs an element
        register.
      </Empty>
    );
  }
  return (
    <ul className="rows feed">
      {conflicts.map((each) => (
        <li key={each.id}>
          <When time={each.recordedAt ?? each.time} />
          <span>
            <TrainLink of={each} /> through <Link to={paths.event(each.causedBy)}>{each.elementName}</Link>
            <small>
              <Link
                to={withParameters(paths.notification(each.notificationId), {
                  version: each.notificationVersion,
                })}
              >
                {notificationNumber(each.notificationId)}
              </Link>{' '}
              · {wordsOf(each.limitation ?? each.reason)}
            </small>
          </span>
          <Badge tone={each.severity === 'CONFLICT' ? 'bad' : 'warn'}>{wordsOf(each.severity)}</Badge>
        </li>
      ))}
    </ul>
  );
}

export function RejectionFeed({ rejections }: { rejections: readonly LoggedRejection[] }): ReactNode {
  if (rejections.length === 0) {
    return (
      <Empty title="No rejections">
        To see how a faulty message is answered, <Link to="/check">check one</Link>.
      </Empty>
    );
  }
  return (
    <ul className="rows feed">
      {rejections.map(({ id, time, sender, kind, errors }) => (
        <li key={id}>
          <When time={time} />
          <span>
            <Link to={paths.event(id)}>
              {nameOfKind(kind)} from {sender}
            </Link>
            <small className="one-line" title={errors[0]?.message}>
              {errors[0]?.message}
            </small>
          </span>
          <Badge tone="bad">
            {errors[0]?.code}
            {errors.length > 1 && ` +${errors.length - 1}`}
          </Badge>
        </li>
      ))}
    </ul>
  );
}
