import type { CoreService } from '@kulkutie/contracts';
import type { ReactNode } from 'react';
import { durationOf, SECOND } from '../time/helsinki';
import { useWidth } from '../ui/use-width';
import { numberOf } from '../ui/wording';
import type { ServiceHealth } from './service-health';

/** A step along the flow, and a place across it. On a narrow screen the flow runs down. */
type Cell = readonly [along: number, across: number];
type Point = readonly [x: number, y: number];

const ENDS: Record<string, { at: Cell; role: string }> = {
  Senders: { at: [0, 1], role: 'CTC, RUMA' },
  'Event log': { at: [3, 1], role: 'every decision' },
  Destinations: { at: [5, 1], role: 'by the rules' },
};

export const SERVICE_CELLS: Record<CoreService, Cell> = {
  ingest: [1, 1],
  validation: [2, 1],
  routing: [4, 1],
  miku: [4, 0],
  conflicts: [4, 2],
  api: [2, 2],
};

/** Each line moves while its service handles messages. */
// prettier-ignore
const LINES: readonly (readonly [CoreService, ...Cell[]])[] = [
  ['ingest', [0, 1], [1, 1]],
  ['validation', [1, 1], [2, 1]],
  ['validation', [2, 1], [3, 1]],
  ['routing', [3, 1], [4, 1]],
  ['routing', [4, 1], [5, 1]],
  ['miku', [3.15, 1], [3.15, 0], [4, 0]],
  ['miku', [4, 0], [3.15, 0], [3.15, 1]],
  ['conflicts', [3.15, 1], [3.15, 2], [4, 2]],
  ['conflicts', [4, 2], [3.15, 2], [3.15, 1]],
  ['api', [2.85, 1], [2.85, 2], [2, 2]],
];

const BOX_HEIGHT = 52;
/** Below this, three boxes side by side have no room for their figures. */
const LEAST_WIDTH = 360;

/** With no `health`, as when disconnected, it draws the services alone. */
export function PipelineDrawing({ health }: { health?: Record<CoreService, ServiceHealth> }): ReactNode {
  const [width, measure] = useWidth();
  const runsDown = width < 690;
  const isList = width < LEAST_WIDTH;
  const boxWidth = isList ? width - 2 : runsDown ? Math.min(150, width / 3 - 14) : Math.min(164, width / 7.4);
  const height = runsDown ? 5 * 84 + BOX_HEIGHT + 2 : 2 * 68 + BOX_HEIGHT + 2;
  const pointOf = ([along, across]: Cell): Point => {
    const [right, down] = runsDown ? [across / 2, along / 5] : [along / 5, across / 2];
    return [
      1 + boxWidth / 2 + right * (width - boxWidth - 2),
      1 + BOX_HEIGHT / 2 + down * (height - BOX_HEIGHT - 2),
    ];
  };
  const box = (name: string, [x, y]: Point, className: string, content: ReactNode): ReactNode => {
    return (
      <g key={name} className={className} transform={`translate(${x - boxWidth / 2} ${y - BOX_HEIGHT / 2})`}>
        <rect width={boxWidth} height={BOX_HEIGHT} rx={7} />
        <text className="name" x={10} y={21}>
          {name}
        </text>
        {content}
      </g>
    );
  };
  const services = Object.entries(SERVICE_CELLS).map(([name, at], nth) => {
    const own = health?.[name as CoreService];
    return box(
      own && own.replicas > 1 ? `${name} ×${own.replicas}` : name,
      isList ? [width / 2, (nth + 0.5) * (BOX_HEIGHT + 4)] : pointOf(at),
      `service ${own?.state ?? ''}`,
      own ? <Figures of={own} width={boxWidth} /> : caption('unknown'),
    );
  });

  return (
    <div className={boxWidth < 115 ? 'pipeline is-tight' : 'pipeline'} ref={measure}>
      {width > 0 && width < LEAST_WIDTH && (
        <svg width={width} height={6 * (BOX_HEIGHT + 4)} role="group" aria-label="The services">
          {services}
        </svg>
      )}
      {width >= LEAST_WIDTH && (
        <svg width={width} height={height} role="group" aria-label="The services, in the order of the flow">
          <marker
            id="arrow"
            viewBox="0 0 8 8"
            refX={7}
            refY={4}
            markerWidth={4}
            markerHeight={4}
            orient="auto"
          >
            <path d="M0 0 8 4 0 8z" />
          </marker>
          {LINES.map(([service, ...cells]) => (
            <polyline
              key={String(cells)}
              className={health?.[service].rate ? 'flows' : undefined}
              points={endedAtBox(cells.map(pointOf), boxWidth).join(' ')}
              markerEnd="url(#arrow)"
            />
          ))}
          {Object.entries(ENDS).map(([name, { at, role }]) => box(name, pointOf(at), 'end', caption(role)))}
          {services}
        </svg>
      )}
    </div>
  );
}

const caption = (text: string): ReactNode => (
  <text x={10} y={40}>
    {text}
  </text>
);

/** Stops a line at the edge of the box that it points to. */
function endedAtBox(points: readonly Point[], boxWidth: number): Point[] {
  const [[fromX, fromY] = [0, 0], [x, y] = [0, 0]] = points.slice(-2);
  const end: Point = [x - (Math.sign(x - fromX) * boxWidth) / 2, y - (Math.sign(y - fromY) * BOX_HEIGHT) / 2];
  return [...points.slice(0, -1), end];
}

function Figures({ of, width }: { of: ServiceHealth; width: number }): ReactNode {
  const { state, rate, lag, lagSeconds } = of;
  if (state === 'left out') return caption(state);
  const isRunning = state === 'working' || state === 'behind';
  const shownRate = rate === undefined ? '–' : rate < 10 ? rate.toFixed(1) : numberOf(Math.round(rate));
  return (
    <>
      <title>{`${state}, ${lag} waiting, the oldest for ${durationOf(lagSeconds * SECOND)}`}</title>
      <circle cx={width - 12} cy={16} r={4} />
      <text className="rate" x={10} y={40}>
        {isRunning ? `${shownRate}/s` : state}
      </text>
      {isRunning && (
        <text className="lag" x={width - 8} y={40}>
          lag {lag < 10_000 ? lag : `${Math.round(lag / 1000)}k`}
        </text>
      )}
    </>
  );
}
