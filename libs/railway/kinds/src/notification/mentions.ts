import { decodeText } from '@kulkutie/formats';
import { aboutOf } from '../check-item';
import { decodePayload } from '../decode-payload';
import { parseNotificationId } from './notification-id';

const ANY_ID = /(?:1\.2\.246\.586\.7\.[12]\.|\b(?:RT|LR) ?)\d+/gi;

/** The notifications whose text a payload may hold. Where a message cannot be read, that is any that it names. */
export function notificationsIn(kind: string, payload: Uint8Array): string[] {
  return decodePayload(kind, payload).flatMap(
    ({ shape, bytes }) =>
      aboutOf(kind, shape)?.notificationId ??
      (decodeText(bytes).match(ANY_ID) ?? []).flatMap((id) => parseNotificationId(id) ?? []),
  );
}
