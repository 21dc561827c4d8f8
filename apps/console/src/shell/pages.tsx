import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { DeskPage } from '../desk/desk-page';
import { EventPage } from '../events/event-page';
import { ConflictsPage, TrackChangesPage } from '../feeds/feed-pages';
import { Link } from '../navigation/link';
import { NotificationPage } from '../notifications/notification-page';
import { NotificationsPage } from '../notifications/notifications-page';
import { OverviewPage } from '../overview/overview-page';
import { CheckPage } from '../rejections/check-page';
import { RejectionsPage } from '../rejections/rejections-page';
import { ReportPage } from '../report/report-page';
import { SearchPage } from '../search/search-page';
import { StationPage } from '../stations/station-page';
import { StationsPage } from '../stations/stations-page';
import { useAsOf } from '../time/moment';
import { TrainPage } from '../trains/train-page';
import { Page } from '../ui/page';

export function Pages(): ReactNode {
  const asOf = useAsOf();
  return (
    <Switch>
      <Route path="/" component={OverviewPage} />
      <Route path="/desk" component={DeskPage} />
      <Route path="/report" component={ReportPage} />
      <Route path="/track-changes" component={TrackChangesPage} />
      <Route path="/conflicts" component={ConflictsPage} />
      <Route path="/stations" component={StationsPage} />
      <Route path="/stations/:code">{({ code }) => <StationPage code={code} />}</Route>
      <Route path="/trains/:date/:train">
        {({ date, train }) => <TrainPage date={date} train={train} />}
      </Route>
      <Route path="/events/:id">{({ id }) => <EventPage id={id} />}</Route>
      <Route path="/notifications" component={NotificationsPage} />
      <Route path="/notifications/:id">{({ id }) => <NotificationPage id={id} />}</Route>
      <Route path="/rejections">
        <RejectionsPage key={asOf} />
      </Route>
      <Route path="/check" component={CheckPage} />
      <Route path="/search" component={SearchPage} />
      <Route>
        <Page title="No such page">
          <p>
            Use the search box, or start from the <Link to="/">overview</Link>.
          </p>
        </Page>
      </Route>
    </Switch>
  );
}
