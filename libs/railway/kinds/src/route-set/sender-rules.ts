import { type Fault, fault, quote } from '@kulkutie/basics';

/** Who may send what. A list that is not set allows everything. */
export interface SenderRules {
  readonly sender: string;
  /** The official list. */
  readonly clientSystems?: readonly string[];
  /** The only ones that this sender may speak for, in any letter case. */
  readonly senderClientSystems?: readonly string[];
  readonly digitrafficSenders?: readonly string[];
}

export function digitrafficFormFaults({ sender, digitrafficSenders }: SenderRules): Fault[] {
  if (!digitrafficSenders || digitrafficSenders.includes(sender)) return [];
  const complaint = `is in Digitraffic's form, which sender ${quote(sender)} may not use; send a full Route Set Message, or have the sender named in --digitraffic-senders`;
  return [fault('FORM_NOT_ALLOWED', '', complaint)];
}

export function clientSystemFaults(clientSystem: string | undefined, rules: SenderRules): Fault[] {
  const { sender, clientSystems, senderClientSystems } = rules;
  if (clientSystem === undefined) return [];
  if (clientSystems && !clientSystems.includes(clientSystem)) {
    return [
      fault(
        'ERR1',
        'clientSystem',
        `is ${quote(clientSystem)}; it must be one of ${clientSystems.join(', ')}`,
      ),
    ];
  }
  if (
    senderClientSystems &&
    !senderClientSystems.some((own) => own.toUpperCase() === clientSystem.toUpperCase())
  ) {
    const complaint =
      `is ${quote(clientSystem)}, but sender ${quote(sender)} may speak only for ${senderClientSystems.join(', ')}. ` +
      `An operator can change that with \`kulkutie access limit adapter|token ${sender} --client-system NAMES\``;
    return [fault('CLIENT_SYSTEM_NOT_ALLOWED', 'clientSystem', complaint)];
  }
  return [];
}
