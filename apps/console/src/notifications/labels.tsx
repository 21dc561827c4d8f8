import type { ElementNames } from '@kulkutie/api-types';
import { hasEnded, locationsOf, type Notification, placeIdOf, shortElementId } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { MINUTE } from '../time/helsinki';
import { useMoment } from '../time/moment';
import { Badge, type Tone } from '../ui/badge';
import { wordsOf } from '../ui/wording';
import type { ReactNode } from 'react';

const TONES: Partial<Record<Notification['state'], Tone>> = { ACTIVE: 'warn', SENT: 'info', REJECTED: 'bad' };

/** A restriction often stays `SENT` after its time is over. */
export function State({ of, isLatest }: { of: Notification; isLatest?: boolean }): ReactNode {
  const now = useMoment(MINUTE);
  if (isLatest && of.state === 'SENT' && hasEnded(of, now)) return <Badge>Ended</Badge>;
  return <Badge tone={TONES[of.state]}>{wordsOf(of.state)}</Badge>;
}

export function Unplaced({ ids = [] }: { ids?: readonly string[] }): ReactNode {
  return ids.length > 0 && <Badge tone="bad">Not placed</Badge>;
}

/** For a page that has the notification's event, which does not say whether it can be placed. */
export function UnplacedEvent({ id, eventId }: { id: string; eventId: string }): ReactNode {
  const { versions } = useRead('/notifications/{id}', { id }, MINUTE).answer ?? {};
  return <Unplaced ids={versions?.find((one) => one.eventId === eventId)?.unplaced} />;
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
