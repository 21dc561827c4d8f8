import { type Access, type SendingRights, sendingRights } from '@kulkutie/access';
import type { Trial } from '@kulkutie/contracts';
import type { ReceivedItem } from '@kulkutie/decoder';
import { type CheckContext, passengerListsOf } from '@kulkutie/kinds';
import type { Settings } from '@kulkutie/settings';

/** What the operator allows senders. With none of it, everyone may send everything. */
export interface Policy extends Pick<
  CheckContext,
  'clientSystems' | 'digitrafficSenders' | 'passengerLists'
> {
  trialOf?(item: ReceivedItem): Trial | undefined;
  rightsOf?(item: Pick<ReceivedItem, 'sender' | 'by'>): SendingRights;
}

/** The same for sending and for every way to check. */
export function policyOf(settings: Settings, access: { readonly current: Access } | undefined): Policy {
  return {
    passengerLists: passengerListsOf(settings),
    clientSystems: settings.clientSystems,
    digitrafficSenders: settings.digitrafficSenders ?? (access && []),
    rightsOf: ({ sender, by }) => {
      const rights = sendingRights(access?.current, sender, by);
      // The demo plays an operator, and all its traffic is simulated.
      const needsSignIn = by === 'platform' && settings.oidcIssuer !== undefined && !settings.demo;
      return needsSignIn ? { ...rights, needsSignIn } : rights;
    },
  };
}
