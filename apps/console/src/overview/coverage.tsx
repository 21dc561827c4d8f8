import type { Coverage, Missing } from '@kulkutie/api-types';
import { shortElementId } from '@kulkutie/kinds';
import type { ReactNode } from 'react';
import { type Read, useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { withParameters } from '../navigation/parameters';
import { SECOND } from '../time/helsinki';
import { Facts } from '../ui/facts';
import { Loaded } from '../ui/loaded';
import { Panel } from '../ui/page';
import { countOf, numberOf } from '../ui/wording';

const NAMED = 3;

const useCoverage = (): Read<Coverage> => useRead('/register/coverage', {}, 30 * SECOND);

/** Goes with each list of hits, as "none" and "could not tell" are different answers. */
export function BlindSpot(): ReactNode {
  const { inForce = 0, placed = 0 } = useCoverage().answer?.notifications ?? {};
  return (
    placed < inForce && (
      <p className="callout warn">
        The element register cannot place {numberOf(inForce - placed)} of{' '}
        <Link to="/notifications">{countOf(inForce, 'notification')} in force</Link>, so a conflict can go
        unnoticed.
      </p>
    )
  );
}

export function CoveragePanel(): ReactNode {
  const read = useCoverage();
  return (
    <Panel title="Register coverage">
      <Loaded read={read}>
        {({ notifications: { placed, inForce, missing }, sections }) => (
          <div className="padded">
            <Facts
              of={{
                'Notifications placed': share(placed, inForce, missing, toNotifications),
                'Route sections matched': share(sections.matched, sections.seen, sections.missing, String),
              }}
            />
          </div>
        )}
      </Loaded>
    </Panel>
  );
}

const toNotifications = (id: string): ReactNode => (
  <Link to={withParameters('/notifications', { q: id })}>{shortElementId(id)}</Link>
);

function share(
  part: number,
  whole: number,
  missing: readonly Missing[],
  show: (name: string) => ReactNode,
): ReactNode {
  return (
    <>
      {numberOf(part)} of {numberOf(whole)}
      <p>
        {missing.slice(0, NAMED).map(({ name }, nth) => (
          <small key={name}>
            {nth === 0 ? 'Often missing: ' : ', '}
            {show(name)}
          </small>
        ))}
      </p>
    </>
  );
}
