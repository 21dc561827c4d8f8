import type { Session } from '@kulkutie/api-types';
import { useQuery } from '@tanstack/react-query';
import { type FormEvent, type ReactNode, useState } from 'react';
import { queryClient, request, token } from '../api/request';
import { setPlatformClock } from '../time/clock';
import { SECOND } from '../time/helsinki';
import { Failure, Loading } from '../ui/loaded';
import { useStore } from '../ui/store';
import { Shell } from './shell';

// Nothing that one token has read is shown under another.
token.subscribe(() => queryClient.clear());

async function readSession(): Promise<Session> {
  const response = await request('/session', { signal: AbortSignal.timeout(15 * SECOND) });
  const session = (await response.json()) as Session;
  setPlatformClock(session.now);
  return session;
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
        {(query.data ?? (given && query.errorUpdateCount > 0)) && (
          <TokenForm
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

function complaintOf({ roles }: Session): string {
  return roles.length > 0
    ? `That token may only ${roles.includes('sender') ? 'send messages' : 'show a passenger display'}. The console needs a reader’s or an operator’s.`
    : 'The platform does not know that token. Check that you copied all of it, or ask for a new one.';
}

// Far more than a token has, and far less than a server takes in a header.
const LONGEST_TOKEN = 500;
const TOO_LONG = 'That is too long to be a token. Copy the token alone.';

function TokenForm(props: { complaint: string | undefined; retry: () => void }): ReactNode {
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
        Access control is on. Paste a token with the reader or operator role. It is kept in this tab only.
      </p>
      <label>
        Token
        <input
          type="password"
          autoComplete="off"
          autoFocus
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
      <button className="primary">Open the console</button>
    </form>
  );
}
