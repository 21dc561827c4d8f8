import { UserError } from '@kulkutie/errors';

/** The cause must quote nothing of the URL, as any part of a faulty one may be a password. */
export function badUrl(cause: string): UserError {
  return new UserError(`--log-url (KULKUTIE_LOG_URL) cannot be used: ${cause}`);
}
