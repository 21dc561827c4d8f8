import type { AuditEntry, Original } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { countOf } from '../ui/wording';
import { MarkedMessage } from './marked-message';

function save(name: string, base64: string): void {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  // As plain bytes, so that no browser opens a sender's XML as a page of ours.
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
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
        <button type="button" onClick={() => save(`${event.id}.${ending}`, original.base64)}>
          Save the bytes
        </button>
      </p>
    </>
  );
}
