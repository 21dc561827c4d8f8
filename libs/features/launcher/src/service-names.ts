import { type ServiceName, SERVICES } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';

export function servicesOf(names: readonly string[] = SERVICES): ServiceName[] {
  const unknown = names.find((name) => !(SERVICES as readonly string[]).includes(name));
  if (unknown === undefined) return SERVICES.filter((name) => names.includes(name));
  throw new UserError(`--services names "${unknown}"; the services are ${SERVICES.join(', ')}`);
}
