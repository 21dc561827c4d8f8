import { MAX_PAYLOAD_BYTES } from '@kulkutie/contracts';
import { itemsOf } from '@kulkutie/decoder';
import { Intake } from './intake';

const items = (count, text = '{}') =>
  itemsOf({
    subject: 'kulkutie.in.routeset.esko',
    data: Buffer.from(`${text}\n`.repeat(count)),
    at: 1,
    sequence: 1,
  });

async function pass(all, { rate = undefined, pausedAfter = Infinity } = {}) {
  const asked = [];
  const judge = async (_, texts) => asked.push({ texts, at: performance.now() }) <= pausedAfter;
  const validation = { judge, isPaused: () => false };
  const intake = new Intake(
    'esko',
    validation,
    () => rate,
    () => undefined,
    new AbortController().signal,
  );
  const judged = [];
  for await (const { receipt } of intake.pass(all)) judged.push(receipt.index);
  return { asked, judged };
}

it('passes a long payload on in order, in slices that let others in between', async () => {
  const { asked, judged } = await pass(items(100));
  expect(asked.flatMap(({ texts }) => texts.map((text) => JSON.parse(text).receipt.index))).toEqual([
    ...Array(100).keys(),
  ]);
  expect(judged).toEqual([39, 79, 99]);
});

it('sends a large message alone, so that the request fits NATS', async () => {
  const large = items(1, JSON.stringify({ clientSystem: 'x'.repeat(1_000_000) }));
  const { asked } = await pass([...items(30), ...large, ...items(30)]);
  expect(asked.map(({ texts }) => texts.length)).toEqual([30, 1, 30]);
  expect(Buffer.byteLength(asked[1].texts[0])).toBeLessThan(MAX_PAYLOAD_BYTES - 1000);
});

it('stops at a pause, and does not count the slice that met it', async () => {
  const { asked, judged } = await pass(items(100), { pausedAfter: 1 });
  expect([asked.length, judged]).toEqual([2, [39]]);
});

it("goes no faster than the sender's rate", async () => {
  const start = performance.now();
  const { asked, judged } = await pass(items(15), { rate: 50 });
  expect(judged).toEqual([4, 9, 14]);
  expect(asked[2].at - start).toBeGreaterThan(190);
});
