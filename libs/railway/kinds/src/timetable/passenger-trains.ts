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

type Train = Pick<Timetable, 'trainCategory' | 'trainType' | 'carriesPassengers'>;

/** As the train was stamped when it was logged, or else by the lists. A train with no category counts. */
export function carriesPassengers(train: Train): boolean {
  return train.carriesPassengers ?? isOnPassengerLists(train, DEFAULT_PASSENGER_LISTS);
}

export function isOnPassengerLists({ trainCategory, trainType }: Train, lists: PassengerLists): boolean {
  if (trainType !== undefined && isAmong(trainType, lists.emptyTrainTypes)) return false;
  return trainCategory === undefined || isAmong(trainCategory, lists.passengerCategories);
}

/** A misspelled category would take a train off every screen in silence. */
export function categoryWarnings({ trainCategory }: Train, { passengerCategories }: PassengerLists): Fault[] {
  if (
    trainCategory === undefined ||
    isAmong(trainCategory, [...passengerCategories, ...DIGITRAFFIC_CATEGORIES])
  )
    return [];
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
