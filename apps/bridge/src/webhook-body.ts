import type { KulkutieEvent } from '@kulkutie/client';
import { messageOf } from '@kulkutie/errors';
import { xmlDocument } from '@kulkutie/formats';
import { routeSetXml } from '@kulkutie/kinds';
import type { WebhookBridge } from './bridges-file';

export interface Body {
  readonly body: string;
  readonly headers: Record<string, string>;
}

/** Undefined for an event that the mapping leaves out. Throws where it fails, so that the event waits. */
export async function bodyFor(
  event: KulkutieEvent,
  { format, mapper }: Pick<WebhookBridge, 'format' | 'mapper'>,
): Promise<Body | undefined> {
  if (!mapper) {
    if (format === 'xml' && event.type === 'kulkutie.routeset.v1')
      return inBinaryMode(event, 'application/xml', routeSetXml(event.data));
    return {
      body: JSON.stringify(event),
      headers: { 'content-type': 'application/cloudevents+json; charset=utf-8' },
    };
  }
  const failure = (cause: string): Error =>
    new Error(`on event ${event.id}, its mapping ${cause}; mend the file, and restart bridge`);
  const mapped = await mapper.map(event, Date.parse(event.time));
  if (mapped.cause !== undefined) throw failure(mapped.cause);
  const result: unknown = JSON.parse(mapped.json);
  if (result === null) return undefined;
  if (typeof result === 'string')
    return inBinaryMode(event, format === 'xml' ? 'application/xml' : 'text/plain', result);
  if (format === 'json') return inBinaryMode(event, 'application/json', mapped.json);
  try {
    return inBinaryMode(event, 'application/xml', xmlDocument(result));
  } catch (error) {
    throw failure(`gave no XML (${messageOf(error)})`);
  }
}

/** A body in another form than ours is a CloudEvent in binary mode, with its attributes as headers. */
function inBinaryMode(event: KulkutieEvent, type: string, body: string): Body {
  const names = ['specversion', 'id', 'source', 'type', 'time'] as const;
  const attributes = Object.fromEntries(names.map((name) => [`ce-${name}`, encodeURI(event[name])]));
  return { body, headers: { ...attributes, 'content-type': `${type}; charset=utf-8` } };
}
