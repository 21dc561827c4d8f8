import { Metadata, status, type StatusObject } from '@grpc/grpc-js';

// Codes and trailers are those of the server's RpcExceptions.
function refusal(
  code: status,
  details: string,
  trailers: Record<string, string | number> = {},
): StatusObject {
  const metadata = new Metadata();
  for (const [key, value] of Object.entries(trailers)) metadata.set(key, String(value));
  return { code, details, metadata };
}

export const accessDenied = (): StatusObject =>
  refusal(status.PERMISSION_DENIED, 'Access Denied', { exception: 'access-denied' });

export const unauthenticated = (): StatusObject => refusal(status.UNAUTHENTICATED, 'Unauthenticated');

export const notLeader = (port: number): StatusObject =>
  refusal(status.NOT_FOUND, 'Leader info available', {
    exception: 'not-leader',
    'leader-endpoint-host': '127.0.0.1',
    'leader-endpoint-port': port,
  });

export const noLeaderInfo = (): StatusObject =>
  refusal(status.UNKNOWN, 'No leader info available in response');

export const appendTooLarge = (limit: number): StatusObject =>
  refusal(status.INVALID_ARGUMENT, `Maximum Append Size of ${limit} Exceeded.`, {
    exception: 'maximum-append-size-exceeded',
    'maximum-append-size': limit,
  });

export const streamDeleted = (stream: string): StatusObject =>
  refusal(status.FAILED_PRECONDITION, `Event stream '${stream}' is deleted.`, {
    exception: 'stream-deleted',
    'stream-name': stream,
  });

/** The write may have been stored all the same. */
export const commitTimeout = (): StatusObject =>
  refusal(status.ABORTED, 'Operation timed out: Commit phase timeout.');

export const invalid = (details: string): StatusObject => refusal(status.INVALID_ARGUMENT, details);
