import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { gunzipSync } from 'node:zlib';

/** Gzipped on the way. `fetch` would add its own cost, which is more than the server's. */
export async function download(url: string): Promise<Buffer> {
  const request = get(url, { headers: { 'accept-encoding': 'gzip' } });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  const body = Buffer.concat(await response.toArray());
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}`);
  return response.headers['content-encoding'] ? gunzipSync(body) : body;
}
