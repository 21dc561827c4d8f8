import type { TrackChange } from '@kulkutie/kinds';
import type { Dice } from './dice';

export type Which = 'planned' | 'other' | 'third';

/** One message about a call, and what passengers should be told of it. */
export interface Beat {
  /** A train route, a cancel, or a timetable version that gives the track. */
  readonly type: 'T' | 'C' | 'version';
  readonly to: Which;
  /** The change, and the track that it leaves passengers with if that is not `to`. */
  readonly tells?: TrackChange['change'];
  readonly leaves?: Which;
  /** It was set before the beat in front of it, and was held up on its way. */
  readonly overtaken?: boolean;
  /** It comes many minutes before the train, not just ahead of it. */
  readonly early?: boolean;
}

export interface Story {
  readonly beats: readonly Beat[];
  /** Where the train really stands. */
  readonly stands: Which;
  /** The CTC system names no commercial track here, so only the timetable can tell. */
  readonly unnamed?: boolean;
}

const route = (to: Which, tells?: Beat['tells']): Beat => ({ type: 'T', to, tells });
const cancel = (to: Which, tells?: Beat['tells']): Beat => ({ type: 'C', to, tells });
const version = (to: Which, tells?: Beat['tells']): Beat => ({ type: 'version', to, tells });
const story = (stands: Which, ...beats: Beat[]): Story => ({ stands, beats });

const PLANNED = route('planned');
const MOVED = route('other', 'CHANGED');
const WITHDRAWN = cancel('other', 'WITHDRAWN');
const RESTORED = route('planned', 'RESTORED');
const REPLANNED: Beat = { ...version('other', 'CHANGED'), early: true };

export const AS_PLANNED = story('planned', PLANNED);
export const CHANGED = story('other', MOVED);

/** The outcomes are written down here, not worked out. Each story has its weight. */
const STORIES: readonly (readonly [number, Story])[] = [
  [140, AS_PLANNED],
  [8, story('planned', PLANNED, cancel('planned'), PLANNED)],
  [8, CHANGED],
  [4, story('other', PLANNED, cancel('planned'), MOVED)],
  [2, story('other', MOVED, { ...PLANNED, overtaken: true })],
  [2, story('other', MOVED, route('other'))],
  [2, story('third', MOVED, route('third', 'CHANGED'))],
  [5, story('other', MOVED, WITHDRAWN, route('other', 'CONFIRMED'))],
  [5, story('planned', MOVED, WITHDRAWN, RESTORED)],
  [2, story('planned', MOVED, RESTORED)],
  // The timetable echoes a route: after it, before it, or when it has been replaced.
  [6, story('other', MOVED, version('other'))],
  [4, story('other', version('other', 'CHANGED'), route('other'))],
  [2, story('planned', MOVED, version('other'), RESTORED, version('planned'))],
  [1, story('third', MOVED, version('other'), route('third', 'CHANGED'), version('third'))],
  [1, story('planned', MOVED, RESTORED, version('other'), version('planned'))],
  [1, story('other', MOVED, version('other'), WITHDRAWN, route('other', 'CONFIRMED'))],
  // The timetable moves the train by itself.
  [3, story('other', REPLANNED, route('other'))],
  [3, { ...story('other', REPLANNED, route('other')), unnamed: true }],
  [1, story('planned', REPLANNED, version('planned', 'RESTORED'), PLANNED)],
  [1, story('third', MOVED, WITHDRAWN, version('third', 'CHANGED'), route('third'))],
  // The timetable and the dispatcher disagree.
  [1, story('planned', REPLANNED, RESTORED)],
  [1, story('planned', PLANNED, version('other'))],
  [
    1,
    story(
      'other',
      PLANNED,
      version('other'),
      { ...cancel('planned', 'CHANGED'), leaves: 'other' },
      route('other'),
    ),
  ],
];

const HAT = STORIES.flatMap(([weight, each]) => Array<Story>(weight).fill(each));

export function drawStory(dice: Dice, isPlayable: (beat: Beat) => boolean): Story {
  const drawn = dice.pick(HAT);
  return drawn.beats.every(isPlayable) ? drawn : CHANGED;
}
