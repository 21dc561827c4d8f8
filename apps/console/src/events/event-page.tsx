import type { EventDetail } from '@kulkutie/api-types';
import {
  type Conflict,
  type Impact,
  type Notification,
  notificationNumber,
  type Override,
  type RouteSet,
} from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { UnplacedEvent } from '../notifications/labels';
import { OriginalMessage } from '../original/original-message';
import { StationLink } from '../stations/register';
import { fullTimeOf } from '../time/helsinki';
import { RouteStrip, RouteType } from '../trains/route-strip';
import { TrainLink } from '../trains/train-name';
import { Badge } from '../ui/badge';
import { Facts } from '../ui/facts';
import { JsonText } from '../ui/json-text';
import { Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { wordsOf } from '../ui/wording';
import { Deliveries } from './deliveries';
import { KIND_NAMES } from './kinds';
import { Entries } from './timeline';
import type { ReactNode } from 'react';

export function EventPage({ id }: { id: string }): ReactNode {
  const read = useRead('/events/{id}', { id });
  const { kind = 'unknown', verdict } = read.answer ?? {};
  return (
    <Page
      title={KIND_NAMES[kind]}
      aside={verdict && <Badge tone={verdict === 'accepted' ? 'good' : 'bad'}>{wordsOf(verdict)}</Badge>}
    >
      <Loaded read={read} whenMissing="Check the ID. The search box also takes a sender’s own message ID.">
        {(event) => (
          <div className="columns two">
            <div className="stack">
              <Summary event={event} />
              {event.cause && (
                <Panel title="Its cause">
                  <Entries entries={[event.cause]} />
                </Panel>
              )}
              {event.effects.length > 0 && (
                <Panel title="What it led to">
                  <Entries entries={event.effects} />
                </Panel>
              )}
              <Panel title="Who got it">
                <Deliveries deliveries={event.deliveries} />
              </Panel>
            </div>
            <div className="stack">
              {event.original && (
                <Panel title="Original message">
                  <OriginalMessage event={event} original={event.original} />
                </Panel>
              )}
              <Panel title="In the log">
                <JsonText summary="The event’s data" value={event.data} open={!event.original} />
              </Panel>
            </div>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function notificationIdOf({ kind, data }: EventDetail): string | undefined {
  if (kind === 'conflict' || kind === 'impact') return (data as Conflict).notificationId;
  return kind === 'trackwork' || kind === 'restriction' ? (data as Notification).id : undefined;
}

function Summary({ event }: { event: EventDetail }): ReactNode {
  const route = event.kind === 'routeset' ? (event.data as RouteSet) : undefined;
  const conflicts = event.effects
    .filter(({ kind }) => kind === 'conflict')
    .map(({ data }) => data as Conflict);
  const notificationId = notificationIdOf(event);
  const override = event.kind === 'override' ? (event.data as Override) : undefined;
  return (
    <Panel title="What it says" aside={route && <RouteType type={route.routeType} />}>
      <div className="padded stack">
        <p>{event.summary}</p>
        {route && <RouteStrip route={route} conflicts={conflicts} />}
        {event.note && <p className="callout info">{event.note}</p>}
        <Facts
          of={{
            Train: event.trainNumber && <TrainLink of={event} />,
            Notification: notificationId && (
              <>
                <Link to={paths.notification(notificationId)}>{notificationNumber(notificationId)}</Link>{' '}
                <UnplacedEvent id={notificationId} eventId={event.id} />
              </>
            ),
            Station: override && <StationLink code={override.stationCode} />,
            'Live route': event.kind === 'impact' && (
              <Link to={paths.event((event.data as Impact).routeSetId)}>See the route set</Link>
            ),
            'Route set at': route && fullTimeOf(route.timeStamp),
            Received: event.verdict && fullTimeOf(event.time),
            Recorded: fullTimeOf(event.recordedAt),
            Sender: event.sender,
            'CTC system': route?.clientSystem,
            MessageID: route?.messageId,
            'Nats-Msg-Id': event.msgId,
            Format: event.format,
            Mapping: event.mapping && (
              <Link to={paths.event(event.mapping.id)}>Version {event.mapping.version}</Link>
            ),
            'Event ID': <code>{event.id}</code>,
            Stream: <code>{`${event.stream} #${event.revision}`}</code>,
          }}
        />
      </div>
    </Panel>
  );
}
