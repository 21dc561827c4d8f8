import { Controller, Inject } from '@nestjs/common';
import type {
  LoggedConflict,
  NotificationHistory,
  NotificationImpact,
  NotificationList,
} from '@kulkutie/api-types';
import {
  elementIdsOfRange,
  locationsOf,
  type Notification,
  notificationNumber,
  placeIdOf,
} from '@kulkutie/kinds';
import {
  dataOf,
  elementNames,
  findNotifications,
  impactOf,
  latestConflicts,
  notificationVersions,
  type View,
} from '@kulkutie/read-models';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { listOf, ref } from '../openapi/schema-forms';
import { cursor, cutAt, PAGE, pageOf } from './paging';
import { Records } from './records';

@Controller()
export class NotificationsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read(
    '/notifications',
    'The latest version of each notification, the last modified first',
    ref('NotificationList'),
    ['kind', 'state', 'q', 'limitation', 'ended', 'limit', 'before'],
  )
  async list(@Asked() question: Question): Promise<NotificationList> {
    const { kind, state: states, limit = 500, before, linkNext } = question;
    if (kind !== undefined && kind !== 'trackwork' && kind !== 'restriction') {
      throw new Refusal(400, `kind is "${kind}"; it must be trackwork or restriction`);
    }
    const view = await this.records.view(question);
    const past = notificationCursor(view, 'before', before);
    const query = { kind, states, past, limit: limit + 1, newestFirst: true };
    const found = await findNotifications(view, query, question, question.asOf ?? Date.now());
    let next: string | undefined;
    const notifications = cutAt(limit, found, ({ eventId }) => linkNext('before', (next = eventId)));
    const places = notifications.flatMap(({ notification }) => locationsOf(notification)).map(placeIdOf);
    return { notifications, next, names: elementNames(view, places) };
  }

  @Read(
    '/notifications/:notification',
    'Every version of a notification, with element names and conflicts',
    ref('NotificationHistory'),
  )
  async history(@Asked() question: Question<'notification'>): Promise<NotificationHistory> {
    const { notification: id } = question;
    const view = await this.records.view(question);
    const versions = notificationVersions(view, id);
    if (versions.length === 0) throw new Refusal(404, `${notificationNumber(id)} has not been received`);
    const ids = versions
      .flatMap(({ notification }) => locationsOf(notification))
      .flatMap((location) => [placeIdOf(location), ...location.identifierRanges.flatMap(elementIdsOfRange)]);
    const conflicts = latestConflicts(view, { notification: id, limit: 100 });
    return { id, versions, names: elementNames(view, ids), conflicts };
  }

  @Read(
    '/notifications/:notification/impact',
    'The live routes and timetabled calls that a notification hits',
    ref('NotificationImpact'),
  )
  async impact(@Asked() question: Question<'notification'>): Promise<NotificationImpact> {
    const view = await this.records.view(question);
    const latest = notificationVersions(view, question.notification).at(-1);
    if (!latest) throw new Refusal(404, `${notificationNumber(question.notification)} has not been received`);
    return impactOf(view, latest.notification, question.asOf ?? Date.now());
  }

  @Read('/conflicts', 'Routes that ran into a notification, newest first', listOf('Conflict'), [
    'station',
    'notification',
    'severity',
    ...PAGE,
  ])
  async conflicts(@Asked() question: Question): Promise<LoggedConflict[]> {
    const { station, notification, severity } = question;
    const view = await this.records.view(question);
    return pageOf(view, question, (paging) =>
      latestConflicts(view, { ...paging, station, notification, severity }),
    );
  }
}

export function notificationCursor(
  view: View,
  name: string,
  id: string | undefined,
): Notification | undefined {
  const row = cursor(view, name, id);
  if (!row || row.kind === 'trackwork' || row.kind === 'restriction') return row && dataOf<Notification>(row);
  throw new Refusal(400, `${name} must be the event ID of a notification on the page before`);
}
