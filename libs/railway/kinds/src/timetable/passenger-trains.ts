import { type Fault, fault, quote } from '@kulkutie/basics';
import type { Timetable } from './timetable';

/** Which trains carry passengers. Names compare in any letter case. */
export interface PassengerLists {
  readonly passengerCategories: readonly string[];
  /** Types of those categories that run empty. */
  readonly emptyTrainTypes: readonly string[];
}

export const DEFAULT_PASSENGER_LISTS: PassengerLists = {
  passengerCategories: ['Commuter', 'Long-distance'],
  emptyTrainTypes: ['V', 'HV', 'MV'],
};

const DIGITRAFFIC_CATEGORIES = [
  ...DEFAULT_PASSENGER_LISTS.passengerCategories,
  ...['Cargo', 'Locomotive', 'On-track machines', 'Shunting', 'Test drive'],
];

/** The types that Digitraffic's trains have been seen with. */
const TYPES_BY_CATEGORY = {
  Commuter: ['HL', 'HV'],
  'Long-distance': ['IC', 'S', 'PYO', 'HDM', 'H', 'MV'],
  Cargo: ['T'],
  Locomotive: ['VET'],
  Shunting: ['PAI', 'PAR', 'SAA', 'VEV', 'W'],
  'On-track machines': ['TYO'],
};

type Train = Pick<Timetable, 'trainCategory' | 'trainType' | 'carriesPassengers'>;

/** As the train was stamped when it was logged, or else by the lists. */
export function carriesPassengers(train: Train): boolean {
  return train.carriesPassengers ?? isOnPassengerLists(train, DEFAULT_PASSENGER_LISTS);
}

function categoryOf({ trainCategory, trainType = '' }: Train): string | undefined {
  return (
    trainCategory ?? Object.entries(TYPES_BY_CATEGORY).find(([, types]) => isAmong(trainType, types))?.[0]
  );
}

/** Where nothing tells, the train is shown: a missing train harms passengers more than a needless one. */
export function isOnPassengerLists(train: Train, lists: PassengerLists): boolean {
  const [{ trainType }, trainCategory] = [train, categoryOf(train)];
  if (trainType !== undefined && isAmong(trainType, lists.emptyTrainTypes)) return false;
  return trainCategory === undefined || isAmong(trainCategory, lists.passengerCategories);
}

/** A misspelled category would take a train off every screen in silence, and a missing one put a freight train on. */
export function categoryWarnings(train: Train, lists: PassengerLists): Fault[] {
  const [trainCategory, { passengerCategories }] = [categoryOf(train), lists];
  if (trainCategory === undefined) {
    const complaint = 'is missing, and trainType does not tell it; passengers are shown this train';
    return isOnPassengerLists(train, lists) ? [fault('UNKNOWN_CATEGORY', 'trainCategory', complaint)] : [];
  }
  if (isAmong(trainCategory, [...passengerCategories, ...DIGITRAFFIC_CATEGORIES])) return [];
  const complaint = `is ${quote(trainCategory)}, so passengers are not shown this train; the passenger categories are ${passengerCategories.join(', ') || 'none'}`;
  return [fault('UNKNOWN_CATEGORY', 'trainCategory', complaint)];
}

function isAmong(name: string, names: readonly string[]): boolean {
  return names.some((other) => other.toUpperCase() === name.toUpperCase());
}

/** The lists that the settings give, and the default of one that they do not. */
export function passengerListsOf({
  passengerCategories = DEFAULT_PASSENGER_LISTS.passengerCategories,
  emptyTrainTypes = DEFAULT_PASSENGER_LISTS.emptyTrainTypes,
}: Partial<PassengerLists>): PassengerLists {
  return { passengerCategories, emptyTrainTypes };
}
