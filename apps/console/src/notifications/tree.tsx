import type { ElementNames } from '@kulkutie/api-types';
import {
  type ElementRange,
  type IdentifierRange,
  isTrackWork,
  kindOfElementId,
  type Location,
  type Notification,
  placeIdOf,
  shortElementId,
} from '@kulkutie/kinds';
import { wordsOfDuration } from '../time/helsinki';
import { wordsOf } from '../ui/wording';
import { nameOfElement } from './labels';
import type { ReactNode } from 'react';

type Remark = string | false | undefined;

interface Branch {
  readonly level: string;
  readonly name: string;
  readonly remarks?: readonly Remark[];
  readonly branches?: readonly Branch[];
}

/** From the work parts down to the specifiers. */
export function Tree({ of, names }: { of: Notification; names: ElementNames }): ReactNode {
  const locations = (list: readonly Location[]): Branch[] => list.map((each) => locationBranch(each, names));
  const branches = isTrackWork(of)
    ? of.workParts.map((part) => ({
        level: `Work part ${part.partIndex}`,
        name: part.description ?? 'No description',
        remarks: [
          part.startDay && `from ${part.startDay}`,
          part.plannedWorkingGap && `gap at ${part.plannedWorkingGap}`,
          part.permissionMinimumDuration &&
            `needs at least ${wordsOfDuration(part.permissionMinimumDuration)}`,
          part.containsFireWork && 'with fire work',
        ],
        branches: locations(part.locations),
      }))
    : locations(of.locations);
  return (
    <div className="tree">
      <Branches branches={branches} />
    </div>
  );
}

function locationBranch(location: Location, names: ElementNames): Branch {
  const ranges = location.identifierRanges;
  return {
    level: location.operatingPointId ? 'Operating point' : 'Section',
    name: nameOfElement(placeIdOf(location), names),
    remarks: [wordsOf(location.locationType).toLowerCase(), ranges.length === 0 && 'all of it'],
    branches: ranges.map((range) => rangeBranch(range, names)),
  };
}

function rangeBranch(range: IdentifierRange, names: ElementNames): Branch {
  const speed = range.speedLimit && `at most ${range.speedLimit.speed} km/h`;
  if (range.elementId !== undefined) {
    const name = nameOfElement(range.elementId, names);
    return { level: 'Switch alone', name, remarks: ['not usable for traffic', speed] };
  }
  if (range.elementPairId1 !== undefined) {
    const name = `${nameOfElement(range.elementPairId1, names)} – ${nameOfElement(range.elementPairId2, names)}`;
    return { level: 'Element pair', name, remarks: ['the route between them is ambiguous', speed] };
  }
  const branches = range.elementRanges.map((each) => elementRangeBranch(each, names));
  return { level: 'Area', name: '', remarks: [speed], branches };
}

function elementRangeBranch(range: ElementRange, names: ElementNames): Branch {
  const leaf = (level: string, id: string): Branch => ({
    level,
    name: nameOfElement(id, names),
    remarks: [
      level === 'Specifier' && kindOfElementId(id)?.replace('-', ' '),
      id in names && shortElementId(id),
    ],
  });
  return {
    level: 'Element range',
    name: `${nameOfElement(range.elementId1, names)} – ${nameOfElement(range.elementId2, names)}`,
    remarks: [range.trackKilometerRange],
    branches: [
      ...range.trackIds.map((id) => leaf('Track', id)),
      ...range.specifiers.map((id) => leaf('Specifier', id)),
    ],
  };
}

function Branches({ branches }: { branches: readonly Branch[] }): ReactNode {
  return (
    <ul>
      {branches.map(({ level, name, remarks = [], branches: inner = [] }, nth) => (
        <li key={nth}>
          <span className="level">{level}</span> <b>{name}</b>{' '}
          <small>{remarks.filter(Boolean).join(' · ')}</small>
          {inner.length > 0 && <Branches branches={inner} />}
        </li>
      ))}
    </ul>
  );
}
