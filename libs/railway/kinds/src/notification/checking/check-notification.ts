import { isObject } from 'class-validator';
import { capFaults, type Checked, type Fault, quote, type Sent } from '@kulkutie/basics';
import type { ElementRegister } from '../../element/element';
import type { Notification, NotificationKind } from '../notification';
import { rumaPathOf } from '../ruma-keys';
import { Restriction, TrackWork, WorkPart } from '../notification.dto';
import { Findings } from './findings';
import { advanceNotificationId, positiveNumber, TRACK_WORK_ID } from '../field-types';
import { readGeometry } from './read-geometry';
import { readLocation } from './read-location';
import { SentObject } from './sent-object';

function checkModified(sent: SentObject, { created, modified }: TrackWork | Restriction): void {
  if (created !== undefined && modified !== undefined && modified < created) {
    sent.findings.warn('MODIFIED_BEFORE_CREATED', 'modified', `is ${modified}, before created, ${created}`);
  }
}

function readWorkPart(sent: SentObject, partPaths: Map<number, string>): object {
  const fields = sent.fields(WorkPart);
  if (fields.partIndex !== undefined) {
    const first = partPaths.get(fields.partIndex);
    if (first === undefined) partPaths.set(fields.partIndex, sent.path);
    else {
      const complaint = `is ${fields.partIndex}, as in ${first}; each work part must have a number of its own`;
      sent.findings.reject('REPEATED_PART', sent.pathTo('partIndex'), complaint);
    }
  }
  return {
    ...fields,
    advanceNotifications: sent.items(
      'advanceNotifications',
      fields.advanceNotifications,
      advanceNotificationId,
      String,
    ),
    locations: sent.objects('locations', fields.locations, readLocation),
    ...sent.rest(),
  };
}

function readTrackWork(sent: SentObject): object {
  const fields = sent.fields(TrackWork);
  checkModified(sent, fields);
  const partPaths = new Map<number, string>();
  return {
    ...fields,
    workParts: sent.objects('workParts', fields.workParts, (part) => readWorkPart(part, partPaths)),
  };
}

function readRestriction(sent: SentObject): object {
  const limitation = sent.take('rajoite')?.value;
  if (isObject(limitation)) sent.adopt('rajoite', limitation);
  else if (limitation !== undefined) {
    sent.findings.reject('ERR1', 'rajoite', `is ${quote(limitation)}; it must be an object with tyyppi`);
  }
  sent.dropUnfit('axleWeightMax', positiveNumber);
  sent.dropUnfit('trackWorkNotificationId', TRACK_WORK_ID);
  const fields = sent.fields(Restriction);
  checkModified(sent, fields);
  const { startDate, endDate } = fields;
  if (startDate !== undefined && endDate !== undefined && endDate < startDate) {
    // Where it passes, the end is kept, so the restriction is never in force.
    sent.findings.rejectOrWarn(
      'END_BEFORE_START',
      'endDate',
      `is ${endDate}, before startDate, ${startDate}`,
    );
  }
  if (fields.limitation === 'AXLE_WEIGHT_MAX' && !sent.gave('axleWeightMax')) {
    sent.findings.warn(
      'NO_AXLE_WEIGHT',
      'axleWeightMax',
      'is missing, though the limitation is AXLE_WEIGHT_MAX',
    );
  }
  return { ...fields, locations: sent.objects('locations', fields.locations, readLocation) };
}

function withRumaPath(found: Fault): Fault {
  const path = rumaPathOf(found.field);
  return path === found.field ? found : { ...found, message: `${found.message} (in RUMA's form: ${path})` };
}

/** Checks a notification in RUMA's form or Digitraffic's, and normalises it. Paths have the English keys. */
export function checkNotification(
  kind: NotificationKind,
  raw: Sent,
  elements: ElementRegister,
): Checked<Notification> {
  const inRumaForm = ['tyonosat', 'kohteet', 'rajoite'].some((key) => key in raw);
  const findings = new Findings(elements, !inRumaForm);
  const sent = new SentObject(raw, '', findings);
  sent.take('change');
  const own = kind === 'trackwork' ? readTrackWork(sent) : readRestriction(sent);
  const notification = { ...own, ...readGeometry(sent), ...sent.rest() };

  const listed = (faults: Fault[]): Fault[] => capFaults(inRumaForm ? faults.map(withRumaPath) : faults);
  const warnings = listed(findings.warnings);
  if (findings.errors.length > 0) return { ok: false, errors: listed(findings.errors), warnings };
  // With no fault found it has the type's shape, and the round trip drops the fields that are absent.
  return { ok: true, value: JSON.parse(JSON.stringify(notification)) as Notification, warnings };
}
