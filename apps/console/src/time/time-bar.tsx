import { type ReactNode, useState } from 'react';
import { connection } from '../live/live-updates';
import { useStanding } from '../live/use-standing';
import { Link } from '../navigation/link';
import { setParameters } from '../navigation/parameters';
import { useStore } from '../ui/store';
import { platformNow } from './clock';
import { dateOf, HOUR, MINUTE, SECOND, secondOf, zoneOf } from './helsinki';
import { useAsOf, useMoment } from './moment';
import { MomentForm } from './moment-form';
import { LogStart, RefusedMoment } from './time-notes';
import './time-bar.css';

const STEPS = [
  { label: '1 h', length: HOUR },
  { label: '10 min', length: 10 * MINUTE },
  { label: '1 min', length: MINUTE },
];
const MODES = {
  past: 'Past',
  open: 'Live',
  connecting: 'Connecting',
  lost: 'Disconnected',
  degraded: 'Degraded',
};

function travelTo(at: number | undefined): void {
  const isPast = at !== undefined && at < platformNow() - SECOND;
  const asOf = isPast ? new Date(at).toISOString().replace('.000', '') : undefined;
  // A page of a list starts from an event, which another moment may not know.
  setParameters({ asOf, before: undefined, after: undefined });
}

/** Says whether the page is live or past, and moves every page in time. */
export function TimeBar({ simulated }: { simulated: boolean }): ReactNode {
  const [asOf, moment, { heardAt }] = [useAsOf(), useMoment(), useStore(connection)];
  const standing = useStanding();
  const [problem, ...others] = standing.problems;
  const [isOpen, setOpen] = useState(false);
  const mode = asOf ? 'past' : standing.mode;
  const step = (sign: '−' | '+', { label, length }: (typeof STEPS)[number]): ReactNode => (
    <button
      key={label}
      type="button"
      disabled={sign === '+' && !asOf}
      onClick={() => travelTo(moment + (sign === '+' ? length : -length))}
    >
      {sign}
      {label}
    </button>
  );
  return (
    <section className={`time-bar is-${mode}`} aria-label="Time">
      <div className="time-bar-row">
        <strong className="mode" role="status">
          {MODES[mode]}
        </strong>
        <span className="moment">
          <b>{secondOf(moment)}</b> {dateOf(moment)} <span className="zone">Helsinki, {zoneOf(moment)}</span>
        </span>
        {simulated && <span className="simulated">Simulated data</span>}
        <button type="button" className="unfold" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Time travel
        </button>
        <div className={isOpen ? 'travel is-open' : 'travel'}>
          <div className="joined">{STEPS.map((each) => step('−', each))}</div>
          <MomentForm moment={moment} isPast={mode === 'past'} onChoice={travelTo} />
          <div className="joined">{STEPS.toReversed().map((each) => step('+', each))}</div>
        </div>
        <button type="button" className="primary" disabled={!asOf} onClick={() => travelTo(undefined)}>
          Back to live
        </button>
      </div>
      {mode === 'lost' && (
        <p role="alert">
          No connection to the platform{heardAt && `: this page shows what was known at ${secondOf(heardAt)}`}
          . It reconnects by itself. If it does not, check the network and run <code>kulkutie status</code>.
        </p>
      )}
      {mode === 'degraded' && (
        <p role="alert">
          This page may be out of date{problem && `: ${problem}`}.{' '}
          {others.length > 0 && <Link to="/">And {others.length} more</Link>}
        </p>
      )}
      {asOf ? <LogStart asOf={asOf} /> : <RefusedMoment />}
    </section>
  );
}
