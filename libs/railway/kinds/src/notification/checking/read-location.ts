import { isRecord } from '@kulkutie/basics';
import { positiveNumber } from '../field-types';
import { ELEMENT_ID } from '../../element/element.dto';
import {
  checkRole,
  OPERATING_POINT,
  RANGE_END,
  SECTION,
  SPECIFIER,
  SWITCH,
  TRACK,
  type Use,
} from './element-roles';
import { ElementRange, AnyRange, AnyLocation, SpeedLimit } from '../notification.dto';
import { readGeometry } from './read-geometry';
import { SentObject } from './sent-object';

function checkRoles<Field extends string>(
  sent: SentObject,
  fields: Partial<Record<NoInfer<Field>, string>>,
  uses: Record<Field, Use>,
): void {
  for (const field of Object.keys(uses) as Field[]) {
    checkRole(fields[field], uses[field], sent.pathTo(field), sent.findings);
  }
}

function readElementRange(sent: SentObject): object {
  const fields = sent.fields(ElementRange);
  checkRoles(sent, fields, { elementId1: RANGE_END, elementId2: RANGE_END });
  if (fields.elementId1 !== undefined && fields.elementId1 === fields.elementId2) {
    sent.findings.warn('SAME_ENDS', sent.pathTo('elementId2'), 'is the same element as elementId1');
  }
  if (fields.trackIds?.length === 0) {
    const code = sent.findings.inDigitrafficForm ? 'DROPPED_FIELD' : 'ERR1';
    sent.findings.rejectOrWarn(
      code,
      sent.pathTo('trackIds'),
      'is empty; it must be a list of at least one track',
    );
  }
  const ids = (field: 'trackIds' | 'specifiers', use: Use): unknown[] =>
    sent.items(field, fields[field], ELEMENT_ID, (id, path) => {
      checkRole(id, use, path, sent.findings);
      return id;
    });
  return {
    ...fields,
    trackIds: ids('trackIds', TRACK),
    specifiers: ids('specifiers', SPECIFIER),
    ...sent.rest(),
  };
}

function checkOneKind(sent: SentObject, fields: AnyRange): void {
  const pair = [sent.gave('elementPairId1'), sent.gave('elementPairId2')];
  const kinds = [
    sent.gave('elementRanges') && fields.elementRanges?.length !== 0 && 'element ranges',
    sent.gave('elementId') && 'a switch',
    pair.includes(true) && 'an element pair',
  ].filter(Boolean);
  if (kinds.length !== 1) {
    const rule = 'it must have exactly one of elementRanges, a switch in elementId, and an element pair';
    sent.findings.reject(
      'WRONG_STRUCTURE',
      sent.path,
      `has ${kinds.join(' and ') || 'no elements'}; ${rule}`,
    );
  }
  if (pair[0] !== pair[1]) {
    const missing = pair[0] ? 'elementPairId2' : 'elementPairId1';
    sent.findings.reject('ERR1', sent.pathTo(missing), 'is missing; an element pair has two elements');
  }
}

function readSpeedLimit(sent: SentObject): object {
  return { ...sent.fields(SpeedLimit), ...sent.rest() };
}

function readIdentifierRange(sent: SentObject): object {
  // Digitraffic repeats the parent's keys in its parts.
  sent.take('notificationId');
  sent.dropUnfit('speedLimit', positiveNumber, (limit) => (isRecord(limit) ? limit.speed : limit));
  const fields = sent.fields(AnyRange);
  checkOneKind(sent, fields);
  checkRoles(sent, fields, { elementId: SWITCH, elementPairId1: RANGE_END, elementPairId2: RANGE_END });
  const { speedLimit } = fields;
  return {
    ...fields,
    speedLimit:
      speedLimit && readSpeedLimit(new SentObject(speedLimit, sent.pathTo('speedLimit'), sent.findings)),
    elementRanges: sent.objects('elementRanges', fields.elementRanges, readElementRange),
    ...readGeometry(sent),
    ...sent.rest(),
  };
}

export function readLocation(sent: SentObject): object {
  sent.take('notificationId');
  sent.take('workPartIndex');
  const fields = sent.fields(AnyLocation);
  if (sent.gave('operatingPointId') === sent.gave('sectionBetweenOperatingPointsId')) {
    const found = sent.gave('operatingPointId')
      ? 'both operatingPointId and'
      : 'neither operatingPointId nor';
    const complaint = `has ${found} sectionBetweenOperatingPointsId; it must have exactly one of them`;
    sent.findings.reject('WRONG_STRUCTURE', sent.path, complaint);
  }
  checkRoles(sent, fields, { operatingPointId: OPERATING_POINT, sectionBetweenOperatingPointsId: SECTION });
  return {
    ...fields,
    identifierRanges: sent.objects('identifierRanges', fields.identifierRanges, readIdentifierRange),
    ...readGeometry(sent),
    ...sent.rest(),
  };
}
