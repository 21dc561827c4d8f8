import type { CheckAnswer, CheckResult } from '@kulkutie/api-types';
import { INPUT_KINDS } from '@kulkutie/kinds';
import { request } from '../api/request';
import { KIND_NAMES } from '../events/kinds';
import { ChoiceFilter, TextFilter } from '../navigation/filters';
import { useParameters, withParameters } from '../navigation/parameters';
import { ImpactList } from '../notifications/impact';
import { MarkedMessage } from '../original/marked-message';
import { useAsOf } from '../time/moment';
import { Badge } from '../ui/badge';
import { JsonText } from '../ui/json-text';
import { Failure, Loading } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { remembered } from '../ui/remembered';
import { Store, useStore } from '../ui/store';
import { useGoTo } from '../ui/use-go-to';
import { countOf, numberOf, wordsOf } from '../ui/wording';
import { exampleRouteSet } from './example';
import { byInterest } from './verdict-order';
import { useMutation } from '@tanstack/react-query';
import { type FormEvent, type ReactNode, useEffect, useState } from 'react';
import './rejections.css';

const KINDS = INPUT_KINDS.map((kind) => [kind === 'routeset' ? '' : kind, KIND_NAMES[kind]] as const);
const SHOWN_AT_A_TIME = 20;

// Both outlive the page, so that Back finds the message and its verdict.
const pasted = remembered('sessionStorage', 'kulkutie.check');
const lastAsked = new Store<{ readonly address: string; readonly body: string | File } | undefined>(
  undefined,
);
pasted.subscribe(() => lastAsked.set(undefined));

export function CheckPage(): ReactNode {
  const [parameters, asOf] = [useParameters(), useAsOf()];
  const kind = parameters.get('kind') ?? 'routeset';
  const [text, asked] = [useStore(pasted), useStore(lastAsked)];
  const address = withParameters(`/check/${encodeURIComponent(kind)}`, {
    sender: parameters.get('sender') ?? undefined,
  });
  const check = useMutation({
    mutationFn: async (body: string | File) => {
      const headers = { 'Content-Type': 'application/octet-stream' };
      return (await (await request(address, { method: 'POST', headers, body })).json()) as CheckAnswer;
    },
  });
  // A verdict, or a failure to get one, is about what was checked and nothing else.
  const { mutate, reset } = check;
  useEffect(
    () => (asked?.address === address ? mutate(asked.body) : reset()),
    [mutate, reset, asked, address],
  );
  const ask = (body: string | File): void => lastAsked.set({ address, body });
  const answer = useGoTo(check.data ?? check.error);
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    ask(text);
  };

  return (
    <Page title="Check a message" aside={<span>Nothing is sent or stored</span>}>
      {asOf && (
        <p className="callout warn">A check always uses the rules and registers that are in force now.</p>
      )}
      <div className="columns two">
        <form className="panel padded stack" onSubmit={submit}>
          <div className="filters">
            <ChoiceFilter parameter="kind" label="Kind" options={KINDS} />
            <TextFilter parameter="sender" label="Sender (optional)" />
          </div>
          <label>
            Message, as JSON, XML or CSV
            <textarea
              required
              rows={18}
              spellCheck={false}
              value={text}
              onChange={(event) => pasted.set(event.target.value)}
            />
          </label>
          <div className="filters">
            <button className="primary">Check</button>
            {kind === 'routeset' && text === '' && (
              <button type="button" onClick={() => pasted.set(exampleRouteSet())}>
                Fill in an example
              </button>
            )}
            <label className="inline">
              or check a file
              <input
                type="file"
                // So that the same file can be chosen again after it is mended.
                onClick={(event) => (event.currentTarget.value = '')}
                onChange={({ target }) => target.files?.[0] && ask(target.files[0])}
              />
            </label>
          </div>
        </form>
        <div className="stack goal" ref={answer} tabIndex={-1}>
          {check.variables instanceof File && <p>The file {check.variables.name}:</p>}
          {check.isIdle && <p className="panel state">Paste a message and press Check to see its verdict.</p>}
          {check.isPending && <Loading />}
          {check.error && <Failure error={check.error} retry={() => check.mutate(check.variables)} />}
          {check.data && <Verdicts answer={check.data} />}
        </div>
      </div>
    </Page>
  );
}

function Verdicts({ answer: { results } }: { answer: CheckAnswer }): ReactNode {
  const [most, setMost] = useState(SHOWN_AT_A_TIME);
  const rejected = results.filter(({ status }) => status === 'rejected');
  const duplicates = results.filter(({ status }) => status === 'duplicate').length;
  return (
    <>
      <p className={`callout ${rejected.length > 0 ? 'bad' : 'good'}`} role="status">
        {countOf(results.length, 'message')}: {numberOf(results.length - rejected.length - duplicates)} would
        be accepted, {duplicates > 0 && `${numberOf(duplicates)} already known, `}
        {numberOf(rejected.length)} rejected.
        {results.length > most && ' One of each sort comes first.'}
      </p>
      {byInterest(results)
        .slice(0, most)
        .map(({ result, number }) => (
          <Verdict key={number} title={`Message ${number}`} result={result} />
        ))}
      {results.length > most && (
        <button onClick={() => setMost(most * 5)}>Show more: {numberOf(results.length - most)} left</button>
      )}
    </>
  );
}

function Verdict({ title, result }: { title: string; result: CheckResult }): ReactNode {
  const { status, destinations, errors, warnings, text, data, impact } = result;
  return (
    <Panel
      title={title}
      aside={
        <Badge tone={status === 'rejected' ? 'bad' : status === 'accepted' ? 'good' : 'info'}>
          {wordsOf(status)}
        </Badge>
      }
    >
      {status === 'accepted' && (
        <ul className="rows" aria-label="Destinations">
          {destinations.map(({ destination, rule }) => (
            <li key={destination}>
              Would go to <b>{destination}</b> <small>{rule ? `by the rule ${rule}` : 'built in'}</small>
            </li>
          ))}
        </ul>
      )}
      {impact && <ImpactList impact={impact} />}
      {errors.length + warnings.length > 0 && (
        <MarkedMessage text={text} errors={errors} warnings={warnings} />
      )}
      {data !== undefined && <JsonText summary={`${title}, normalised`} value={data} />}
    </Panel>
  );
}
