import type { AuditEntry, Original } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { save } from '../desk/download';
import { countOf } from '../ui/wording';
import { MarkedMessage } from './marked-message';

function blobOf(base64: string): Blob {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  // As plain bytes, so that no browser opens a sender's XML as a page of ours.
  return new Blob([bytes], { type: 'application/octet-stream' });
}

export function OriginalMessage({ event, original }: { event: AuditEntry; original: Original }): ReactNode {
  const ending = event.format === 'xml' || event.format === 'csv' ? event.format : 'json';
  return (
    <>
      <MarkedMessage text={original.text} errors={event.errors} warnings={event.warnings} />
      <p className="note spread">
        <span>
          {original.cutFrom
            ? `Only the start of ${countOf(original.cutFrom.length, 'byte')} was kept.`
            : `As received from ${event.sender}.`}
        </span>
        <button type="button" onClick={() => save(blobOf(original.base64), `${event.id}.${ending}`)}>
          Save the bytes
        </button>
      </p>
    </>
  );
}
