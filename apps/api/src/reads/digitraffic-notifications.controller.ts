import { Controller, Inject, type Type } from '@nestjs/common';
import { DAY_MS } from '@kulkutie/basics';
import {
  type Feature,
  type Notification,
  type NotificationKind,
  parseNotificationId,
  toApiForm,
  toFeatures,
} from '@kulkutie/kinds';
import { latestNotifications, notificationVersions } from '@kulkutie/read-models';
import { MAX_LIMIT } from '../http/parameters';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { listOf, object, ref, TEXT } from '../openapi/schema-forms';
import { notificationCursor } from './notifications.controller';
import { cutAt } from './paging';
import { Records } from './records';

const WEEK_MS = 7 * DAY_MS;
const GEO_JSON = 'application/geo+json; charset=utf-8';
const PERIOD = ['start', 'end', 'limit', 'after'] as const;
const SEARCH = ['state', 'schema', ...PERIOD] as const;
const NOTIFICATIONS = listOf('Notification');
const FEATURES = ref('FeatureCollection');

interface FeatureCollection {
  readonly type: 'FeatureCollection';
  readonly features: readonly Feature[];
}

/** The two kinds have the same routes. */
function controllerOf(kind: NotificationKind, path: string, defaultStates: readonly string[]): Type {
  const search = `The latest version of each that was modified in a period. By default in the states ${defaultStates.join(', ')}`;

  @Controller()
  class DigitrafficNotificationsController {
    constructor(@Inject(Records) private readonly records: Records) {}

    @Read(`${path}.json`, search, NOTIFICATIONS, SEARCH)
    async list(@Asked() question: Question): Promise<object[]> {
      return asJson(await this.modified(question, question.state ?? defaultStates), question);
    }

    @Read(`${path}.geojson`, search, FEATURES, SEARCH, GEO_JSON)
    async listFeatures(@Asked() question: Question): Promise<FeatureCollection> {
      return asFeatures(await this.modified(question, question.state ?? defaultStates), question);
    }

    @Read(
      `${path}/status`,
      'The ID and latest version of each that was modified in a period',
      listOf('NotificationStatus'),
      PERIOD,
    )
    async status(@Asked() question: Question): Promise<object[]> {
      return (await this.modified(question)).map(({ id, version, modified }) => ({ id, version, modified }));
    }

    @Read(`${path}/:id`, 'Every version', object({ id: TEXT, versions: NOTIFICATIONS }), ['schema'])
    async history(@Asked() question: Question<'id'>): Promise<object> {
      const id = parseNotificationId(question.id, kind) ?? question.id;
      return { id, versions: asJson(await this.versions(question), question) };
    }

    @Read(`${path}/:id/latest.json`, 'The latest version, in a list of one or none', NOTIFICATIONS, [
      'schema',
    ])
    async latest(@Asked() question: Question<'id'>): Promise<object[]> {
      return asJson((await this.versions(question)).slice(-1), question);
    }

    @Read(`${path}/:id/latest.geojson`, 'The latest version', FEATURES, ['schema'], GEO_JSON)
    async latestFeatures(@Asked() question: Question<'id'>): Promise<FeatureCollection> {
      return asFeatures((await this.versions(question)).slice(-1), question);
    }

    @Read(`${path}/:id/:version`, 'One version, in a list of one or none', NOTIFICATIONS, ['schema'])
    async version(@Asked() question: Question<'id' | 'version'>): Promise<object[]> {
      const versions = await this.versions(question);
      return asJson(
        versions.filter(({ version }) => version === question.version),
        question,
      );
    }

    private async modified(question: Question, states?: readonly string[]): Promise<Notification[]> {
      const view = await this.records.view(question);
      const now = question.asOf ?? Date.now();
      const { start = now - WEEK_MS, end = now, limit = MAX_LIMIT, linkNext } = question;
      const past = notificationCursor(view, 'after', question.after);
      const found = latestNotifications(view, { kind, states, start, end, past, limit: limit + 1 });
      return cutAt(limit, found, ({ eventId }) => linkNext('after', eventId)).map((one) => one.notification);
    }

    private async versions(question: Question<'id'>): Promise<Notification[]> {
      const id = parseNotificationId(question.id, kind);
      if (id === undefined) return [];
      return notificationVersions(await this.records.view(question), id).map((one) => one.notification);
    }
  }
  return DigitrafficNotificationsController;
}

function asJson(notifications: readonly Notification[], { schema }: Question): object[] {
  return notifications.map((one) => toApiForm(one, schema));
}

function asFeatures(notifications: readonly Notification[], { schema }: Question): FeatureCollection {
  return { type: 'FeatureCollection', features: notifications.flatMap((one) => toFeatures(one, schema)) };
}

export const TrackWorkController = controllerOf('trackwork', '/trackwork-notifications', [
  'SENT',
  'ACTIVE',
  'PASSIVE',
]);
export const RestrictionsController = controllerOf('restriction', '/trafficrestriction-notifications', [
  'SENT',
  'FINISHED',
]);
