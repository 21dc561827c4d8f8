import type { Session } from '@kulkutie/api-types';
import { type ReactNode, useEffect, useRef } from 'react';
import { ErrorBoundary } from 'react-error-boundary';
import { usePathname, useSearch } from 'wouter/use-browser-location';
import { leave } from '../api/request';
import { Actions } from '../desk/actions';
import { useLiveUpdates } from '../live/live-updates';
import { Link } from '../navigation/link';
import { SearchBox } from '../search/search-box';
import { StationRegister } from '../stations/register';
import { useAsOf } from '../time/moment';
import { TimeBar } from '../time/time-bar';
import { Page } from '../ui/page';
import { Pages } from './pages';
import { ThemeChoice } from './theme-choice';
import './shell.css';

const SECTIONS = {
  '/': 'Overview',
  '/desk': 'Desk',
  '/stations': 'Stations',
  '/track-changes': 'Track changes',
  '/conflicts': 'Conflicts',
  '/notifications': 'Notifications',
  '/rejections': 'Rejections',
  '/report': 'Report',
  '/check': 'Check',
};

export function Shell({ session }: { session: Session }): ReactNode {
  useLiveUpdates();
  const [path, search, asOf] = [usePathname(), useSearch(), useAsOf()];
  const main = useRef<HTMLElement>(null);
  const last = useRef({ path, search });
  // As after a real page load, the keyboard and a screen reader start from the new page's top.
  // They also do where the control that changed the address is gone or disabled.
  useEffect(() => {
    const before = last.current;
    last.current = { path, search };
    const isLost = before.search !== search && document.activeElement?.matches('body, :disabled');
    if (before.path !== path || isLost) main.current?.focus({ preventScroll: true });
    if (before.path !== path) scrollTo(0, 0);
  }, [path, search]);

  return (
    <div className={asOf ? 'shell is-past' : 'shell'}>
      <header className="masthead">
        <a className="skip" href="#main">
          Skip to the content
        </a>
        <span className="brand">
          <img src="/icon.svg" alt="" width={26} height={26} /> Kulkutie
        </span>
        <nav aria-label="Sections">
          {Object.entries(SECTIONS).map(([to, name]) => (
            <Link key={to} to={to} aria-current={to === `/${path.split('/')[1]}` ? 'page' : undefined}>
              {name}
            </Link>
          ))}
        </nav>
        <SearchBox />
      </header>
      <TimeBar simulated={session.simulated} />
      <main id="main" ref={main} tabIndex={-1}>
        <ErrorBoundary resetKeys={[path, asOf]} fallbackRender={({ error }) => <Broken error={error} />}>
          <StationRegister>
            <Actions session={session}>
              <Pages />
            </Actions>
          </StationRegister>
        </ErrorBoundary>
      </main>
      <footer>
        <span>Kulkutie {session.version}. It informs; it is no safety system.</span>
        <a href="/docs">HTTP API</a>
        <ThemeChoice />
        {session.accessControl && (
          <button type="button" onClick={() => void leave()}>
            Sign out {session.name}
          </button>
        )}
      </footer>
    </div>
  );
}

function Broken({ error }: { error: unknown }): ReactNode {
  return (
    <Page title="This page cannot be drawn">
      <p className="callout bad" role="alert">
        {String(error)}. Reload the page; if that does not help, <code>kulkutie audit</code> has the same
        facts.
      </p>
    </Page>
  );
}
