import type { ElementNames } from '@kulkutie/api-types';
import { locationsOf, type Notification, placeIdOf, shortElementId } from '@kulkutie/kinds';
import { Badge, type Tone } from '../ui/badge';
import { wordsOf } from '../ui/wording';
import type { ReactNode } from 'react';

const TONES: Partial<Record<Notification['state'], Tone>> = { ACTIVE: 'warn', SENT: 'info', REJECTED: 'bad' };

export function State({ of: { state } }: { of: Notification }): ReactNode {
  return <Badge tone={TONES[state]}>{wordsOf(state)}</Badge>;
}

export const typeOf = ({ limitation }: Notification): string =>
  limitation ? wordsOf(limitation) : 'Track work';

export const nameOfElement = (id: string, names: ElementNames): string =>
  (Object.hasOwn(names, id) && names[id]) || shortElementId(id);

export function placesOf(notification: Notification, names: ElementNames): string {
  return [...new Set(locationsOf(notification).map((each) => nameOfElement(placeIdOf(each), names)))].join(
    ', ',
  );
}
