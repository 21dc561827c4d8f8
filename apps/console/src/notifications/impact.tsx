import type { CallImpact, NotificationImpact } from '@kulkutie/api-types';
import type { Overlap } from '@kulkutie/kinds';
import { type ReactNode, useState } from 'react';
import { MoveButton } from '../desk/override';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { StationLink } from '../stations/register';
import { When } from '../time/when';
import { nameOfTrack } from '../trains/track';
import { nameOfTrain, TrainLink } from '../trains/train-name';
import { Badge } from '../ui/badge';
import { countOf, wordsOf } from '../ui/wording';

const AT_A_TIME = 20;
const IDS_NAMED = 3;

/** The live routes and the timetabled calls that a notification hits. */
export function ImpactList({
  impact,
  canMove,
}: {
  impact: NotificationImpact;
  canMove?: boolean;
}): ReactNode {
  const { routes, calls, more, unplaced } = impact;
  const [shown, setShown] = useState(AT_A_TIME);
  return (
    <>
      <p className="note">
        It hits {countOf(routes.length, 'live route')} and {more && 'more than '}
        {countOf(calls.length, 'timetabled call')}.
      </p>
      {unplaced.length > 0 && (
        <p className="callout warn">
          It may hit more, as the element register lacks {countOf(unplaced.length, 'ID')}:{' '}
          {unplaced.slice(0, IDS_NAMED).join(', ')}
          {unplaced.length > IDS_NAMED && '…'}
        </p>
      )}
      <ul className="rows feed">
        {routes.map((route) => (
          <Hit key={route.routeSetId} time={route.routeSetAt} overlap={route}>
            <TrainLink of={route} />, on a <Link to={paths.event(route.routeSetId)}>live route</Link>
          </Hit>
        ))}
        {calls.slice(0, shown).map((call) => (
          <Hit key={call.callId} time={call.expectedTime} overlap={call}>
            <CallHit call={call} /> {canMove && <MoveButton call={call} />}
          </Hit>
        ))}
      </ul>
      {calls.length > shown && (
        <p className="pager">
          <button type="button" onClick={() => setShown(shown * 5)}>
            Show more calls
          </button>
        </p>
      )}
    </>
  );
}

export function CallHit({ call }: { call: CallImpact }): ReactNode {
  return (
    <>
      <Link to={paths.train(call.departureDate, call.trainNumber)}>{nameOfTrain(call)}</Link> at{' '}
      <StationLink code={call.stationCode} />
      {call.shownTrack && `, track ${nameOfTrack(call.shownTrack)}`}
      {!call.stops ? ', passing' : !call.carriesPassengers && ', with no passengers'}
    </>
  );
}

function Hit(props: { time: string; overlap: Overlap; children: ReactNode }): ReactNode {
  const { elementName, reason, severity } = props.overlap;
  return (
    <li>
      <When time={props.time} />
      <span>
        {props.children}
        <small>
          {elementName} · {wordsOf(reason)}
        </small>
      </span>
      <Badge tone={severity === 'CONFLICT' ? 'bad' : 'warn'}>{wordsOf(severity)}</Badge>
    </li>
  );
}
