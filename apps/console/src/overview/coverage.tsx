import type { Missing } from '@kulkutie/api-types';
import { shortElementId } from '@kulkutie/kinds';
import type { ReactNode } from 'react';
import { useRead } from '../api/use-read';
import { SECOND } from '../time/helsinki';
import { Facts } from '../ui/facts';
import { Loaded } from '../ui/loaded';
import { Panel } from '../ui/page';
import { numberOf } from '../ui/wording';

const NAMED = 3;

export function CoveragePanel(): ReactNode {
  const read = useRead('/register/coverage', {}, 30 * SECOND);
  return (
    <Panel title="Register coverage">
      <Loaded read={read}>
        {({ notifications, sections }) => (
          <div className="padded">
            <Facts
              of={{
                'Notifications placed': share(
                  notifications.placed,
                  notifications.inForce,
                  notifications.missing,
                ),
                'Route sections matched': share(sections.matched, sections.seen, sections.missing),
              }}
            />
          </div>
        )}
      </Loaded>
    </Panel>
  );
}

function share(part: number, whole: number, missing: readonly Missing[]): ReactNode {
  const names = missing.slice(0, NAMED).map(({ name }) => shortElementId(name));
  return (
    <>
      {numberOf(part)} of {numberOf(whole)}{' '}
      {names.length > 0 && <small>Most often missing: {names.join(', ')}</small>}
    </>
  );
}
