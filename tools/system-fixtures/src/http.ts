import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { createParser } from 'eventsource-parser';
import { packageFile } from '@kulkutie/settings';

export const exampleBytes = (name) => readFileSync(packageFile('examples', name));

/** Unlike `fetch`, it sends any header as it is given. A path with no leading slash is under `/api/v1`. */
export function call(
  base,
  path,
  { body = undefined, headers = {}, method = body === undefined ? 'GET' : 'POST' } = {},
) {
  return new Promise((resolve, reject) => {
    const sent = request(
      `${base}${path.startsWith('/') ? '' : '/api/v1/'}${path}`,
      { method, headers, agent: false },
      async (response) => {
        const { statusCode: status, headers } = response;
        const answer = await text(response);
        resolve({
          status,
          headers,
          body: answer && /json/.test(headers['content-type']) ? JSON.parse(answer) : answer,
        });
        sent.destroy();
      },
    ).on('error', reject);
    sent.end(
      body === undefined || typeof body === 'string' || ArrayBuffer.isView(body)
        ? body
        : JSON.stringify(body),
    );
  });
}

export async function listen(url, headers = {}) {
  const stop = new AbortController();
  const response = await fetch(url, { headers, signal: stop.signal });
  const events = [];
  const parser = createParser({ onEvent: ({ id, data }) => events.push({ sseId: id, ...JSON.parse(data) }) });
  const ended = (async () => {
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) parser.feed(chunk);
  })().catch(() => undefined);
  return { events, ended, stop: () => stop.abort() };
}
