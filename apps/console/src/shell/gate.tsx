import type { Session } from '@kulkutie/api-types';
import { useQuery } from '@tanstack/react-query';
import { type FormEvent, type ReactNode, useState } from 'react';
import { leave, queryClient, request, token } from '../api/request';
import { resumeSignIn, signIn, signInFailure } from '../api/sign-on';
import { setPlatformClock } from '../time/clock';
import { SECOND } from '../time/helsinki';
import { Failure, Loading } from '../ui/loaded';
import { useStore } from '../ui/store';
import { Shell } from './shell';

// Nothing that one token has read is shown under another.
token.subscribe(() => queryClient.clear());

async function fetchSession(): Promise<Session> {
  const response = await request('/session', { signal: AbortSignal.timeout(15 * SECOND) });
  const session = (await response.json()) as Session;
  setPlatformClock(session.now);
  return session;
}

let isResumed = false;

/** Only the first answer tells of the provider, and so whether this tab has a sign-in to send. */
async function readSession(): Promise<Session> {
  const session = await fetchSession();
  if (!session.signOn || isResumed) return session;
  await resumeSignIn(session.signOn);
  isResumed = true;
  return fetchSession();
}

const mayRead = ({ accessControl, roles }: Session): boolean =>
  !accessControl || roles.includes('reader') || roles.includes('operator');

/** Opens the console once the platform answers and, where access control is on, has taken a token. */
export function Gate(): ReactNode {
  const given = useStore(token);
  const query = useQuery({
    queryKey: ['session', given],
    queryFn: readSession,
    // A past page asks for nothing else, so only this can tell that its token has been withdrawn.
    refetchInterval: 3 * SECOND,
  });
  if (query.data && mayRead(query.data)) return <Shell session={query.data} />;
  return (
    <main className="gate">
      <div className="panel">
        <h1>
          <img src="/icon.svg" alt="" width={32} height={32} /> Kulkutie
        </h1>
        {query.data?.signOn && <SignIn signOn={query.data.signOn} session={given ? undefined : query.data} />}
        {(query.data ?? (given && query.errorUpdateCount > 0)) && (
          <TokenForm
            isOnlyWay={!query.data?.signOn}
            complaint={given && query.data && complaintOf(query.data)}
            retry={() => void query.refetch()}
          />
        )}
        {!query.data && query.error && <Failure error={query.error} retry={() => void query.refetch()} />}
        {!query.data && !query.error && <Loading />}
      </div>
    </main>
  );
}

// The platform's own sentence has the time in UTC, and the console shows only Helsinki's.
const hasExpired = (refusal = ''): boolean => refusal.includes(' expired at ');

/** `session` is what the platform makes of this tab's sign-in. */
function SignIn({
  signOn,
  session,
}: {
  signOn: NonNullable<Session['signOn']>;
  session?: Session;
}): ReactNode {
  const { name, refusal } = session ?? {};
  const complaint =
    useStore(signInFailure) ||
    (!signOn.scope &&
      'The sign-in provider does not answer. A token of the platform’s own works meanwhile.') ||
    (name &&
      `You are signed in as ${name}, but none of your groups may use the console. Ask for the reader or operator role.`) ||
    (hasExpired(refusal) && 'Your sign-in has expired. Sign in again.') ||
    (refusal && `The platform refuses your sign-in: ${refusal}.`);
  return (
    <div className="stack">
      {complaint && (
        <p className="callout bad" role="alert">
          {complaint}
        </p>
      )}
      {name ? (
        <button type="button" onClick={() => void leave()}>
          Sign out {name}
        </button>
      ) : (
        <button
          type="button"
          className="primary"
          autoFocus
          disabled={!signOn.scope}
          onClick={() => signIn(signOn)}
        >
          Sign in
        </button>
      )}
    </div>
  );
}

function complaintOf({ roles, refusal }: Session): string {
  if (hasExpired(refusal)) return 'That token has expired. Ask for a new one.';
  return roles.length > 0
    ? `That token may only ${roles.includes('sender') ? 'send messages' : 'show a passenger display'}. The console needs a reader’s or an operator’s.`
    : 'The platform does not know that token. Check that you copied all of it, or ask for a new one.';
}

// Far more than a token has, and far less than a server takes in a header.
const LONGEST_TOKEN = 500;
const TOO_LONG = 'That is too long to be a token. Copy the token alone.';

function TokenForm(props: {
  isOnlyWay: boolean;
  complaint: string | undefined;
  retry: () => void;
}): ReactNode {
  const [text, setText] = useState('');
  const isTooLong = text.trim().length > LONGEST_TOKEN;
  const complaint = isTooLong ? TOO_LONG : props.complaint;
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (text.trim() === token.value) props.retry();
    else if (!isTooLong) token.set(text.trim());
  };
  return (
    <form onSubmit={submit}>
      <p>
        {props.isOnlyWay ? 'Access control is on. Paste' : 'Or paste'} a token with the reader or operator
        role. It is kept in this tab only.
      </p>
      <label>
        Token
        <input
          type="password"
          autoComplete="off"
          autoFocus={props.isOnlyWay}
          required
          // A header cannot hold other characters.
          pattern="\s*[!-~]+\s*"
          title="A token has no spaces or accented letters"
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      </label>
      {complaint && (
        <p className="callout bad" role="alert">
          {complaint}
        </p>
      )}
      <button className={props.isOnlyWay ? 'primary' : undefined}>Open the console</button>
    </form>
  );
}
