import type { TrackChange } from '@kulkutie/track-changes';
import type { Dice } from './dice';

type Which = 'planned' | 'other';

/** One route of a call, and what passengers should be told of it. */
export interface Beat {
  readonly type: 'T' | 'C';
  readonly to: Which;
  readonly tells?: TrackChange['change'];
  /** It was set before the beat in front of it, and was held up on its way. */
  readonly overtaken?: boolean;
}

export interface Story {
  readonly beats: readonly Beat[];
  /** Where the train stands in the end. */
  readonly ends: Which;
}

const PLANNED: Beat = { type: 'T', to: 'planned' };
const MOVED: Beat = { type: 'T', to: 'other', tells: 'CHANGED' };
const WITHDRAWN: Beat = { type: 'C', to: 'other', tells: 'WITHDRAWN' };

export const AS_PLANNED: Story = { beats: [PLANNED], ends: 'planned' };
export const CHANGED: Story = { beats: [MOVED], ends: 'other' };

/** The outcomes are written down here, not worked out. Each story has its chances in a hundred. */
const STORIES: readonly (readonly [number, Story])[] = [
  [74, AS_PLANNED],
  [4, { beats: [PLANNED, { type: 'C', to: 'planned' }, PLANNED], ends: 'planned' }],
  [9, CHANGED],
  [2, { beats: [PLANNED, { type: 'C', to: 'planned' }, MOVED], ends: 'other' }],
  [1, { beats: [MOVED, { ...PLANNED, overtaken: true }], ends: 'other' }],
  [1, { beats: [MOVED, { type: 'T', to: 'other' }], ends: 'other' }],
  [4, { beats: [MOVED, WITHDRAWN, { ...MOVED, tells: 'CONFIRMED' }], ends: 'other' }],
  [4, { beats: [MOVED, WITHDRAWN, { ...PLANNED, tells: 'RESTORED' }], ends: 'planned' }],
  [1, { beats: [MOVED, { ...PLANNED, tells: 'RESTORED' }], ends: 'planned' }],
];

const HAT = STORIES.flatMap(([chances, story]) => Array<Story>(chances).fill(story));

export function drawStory(dice: Dice): Story {
  return dice.pick(HAT);
}
