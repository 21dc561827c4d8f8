/** What the console uses of `/health`. */
export interface Health {
  readonly status: 'ok' | 'degraded';
  /** The state of each service that should run. */
  readonly services: Readonly<Record<string, string>>;
  readonly problems?: readonly string[];
}

export type Link = 'connecting' | 'open' | 'lost';

/** How far a live page can be trusted. */
export interface Standing {
  readonly mode: Link | 'degraded';
  readonly problems: readonly string[];
  /** The services that should run. Undefined while none can be heard. */
  readonly services?: Health['services'];
}

/** An open stream is not enough to be live: it stays open, and silent, while NATS or validation is down. */
export function standingOf(link: Link, health: Health | 'unreadable' | undefined): Standing {
  if (link === 'lost') return { mode: link, problems: [] };
  if (health === undefined) return { mode: 'connecting', problems: [] };
  if (health === 'unreadable')
    return { mode: 'degraded', problems: ['The platform’s health cannot be read'] };
  const { status, services, problems = [] } = health;
  return {
    mode: status === 'ok' ? link : 'degraded',
    problems,
    services: Object.values(services).includes('unknown') ? undefined : services,
  };
}
