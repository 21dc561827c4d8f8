import type { AnchorHTMLAttributes, ReactNode } from 'react';
import { Link as RouterLink } from 'wouter';
import { usePathname, useSearch } from 'wouter/use-browser-location';
import { useAsOf } from '../time/moment';
import { type Parameters, withParameters } from './parameters';

type Anchor = Omit<AnchorHTMLAttributes<HTMLAnchorElement>, 'href'>;

/** A link inside the console. It stays at the moment that is being shown. */
export function Link({ to, ...anchor }: Anchor & { to: string }): ReactNode {
  return <RouterLink href={withParameters(to, { asOf: useAsOf() })} {...anchor} />;
}

/** A link to this page with some parameters changed. */
export function ViewLink({ set, ...anchor }: Anchor & { set: Parameters }): ReactNode {
  return <RouterLink href={withParameters(usePathname() + useSearch(), set)} {...anchor} />;
}
