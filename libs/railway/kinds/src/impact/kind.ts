import { IsOptional } from 'class-validator';
import { Described, EVENT_ID, schemaOf } from '@kulkutie/basics';
import { Conflict } from '../conflict/conflict';
import { conflict } from '../conflict/kind';
import type { KindDefinition } from '../definition';
import { fileAtStation, keys } from '../filing';

/** A conflict from the other side: the route was set first. `causedBy` is the notification's event ID. */
export class Impact extends Conflict {
  /** The route set's event ID. */
  @Described(EVENT_ID) readonly routeSetId!: string;
  /** It was raised when the notification came into force, and not when it arrived. */
  @IsOptional() @Described({ const: true }) readonly atStart?: true;
  /** It was raised when the elements came that join the two. */
  @IsOptional() @Described({ const: true }) readonly whenPlaced?: true;
}

export const impact: KindDefinition<Impact> = {
  title: 'Impact',
  schema: schemaOf(Impact, 'Advice that a new or changed notification hits a route that is already set.'),
  example: {
    ...(conflict.example as Conflict),
    routeSetId: '0b7e3c1a-52d4-8f69-a1c8-7d2e9f40b6a3',
  } satisfies Impact,
  facts: conflict.facts,
  filing: (data) =>
    fileAtStation('impact', data, data.routeSetAt, [keys.notification(data.notificationId, 'impact')]),
  summary: ({ severity, text }) => `${severity} on a live route: ${text}`,
};
