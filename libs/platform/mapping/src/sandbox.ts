import type jsonata from 'jsonata';

// These functions run in another process, from their own source text, so they use nothing from around them.

export interface Job {
  /** JSON. */
  readonly input: string;
  /** What `$now()` gives, in milliseconds since 1970. */
  readonly at: number;
  readonly cpuMillis: number;
  readonly maxBytes: number;
}

/** `json` is absent where the mapping gives nothing. */
export interface Outcome {
  readonly json?: string;
  readonly error?: { readonly message: string; readonly position?: number };
  readonly past?: 'time' | 'size' | 'memory';
}

/** Runs in a context with no process, files, network, clock or chance. Only strings and numbers cross its border. */
function prepare(compile: typeof jsonata, text: string): (input: string, at: number) => Outcome {
  let now = 0;
  const refuse = (): never => {
    throw new Error('a mapping may not use $eval, $random or $shuffle');
  };
  Math.random = refuse;
  globalThis.Date = new Proxy(Date, {
    construct: (real, given: [number?]) => new real(given[0] ?? now),
  });
  const expression = compile(text);
  expression.registerFunction('eval', refuse);
  const asData = (_: string, value: unknown): unknown => {
    const marks = Object(value) as Record<string, unknown>;
    if (typeof value === 'function' || marks._jsonata_function || marks._jsonata_lambda)
      throw new Error('its result holds a function');
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`its result holds ${value}`);
    return value;
  };
  return (input, at) => {
    now = at;
    const outcome = {};
    expression
      .evaluate(JSON.parse(input))
      .then((result: unknown) => Object.assign(outcome, { json: JSON.stringify(result, asData) }))
      .catch(({ message, position }: jsonata.JsonataError) =>
        Object.assign(outcome, { error: { message: String(message).slice(0, 300), position } }),
      );
    return outcome;
  };
}

/** Reads the mapping and then jobs, a line each, and answers each job with a line. It ends when its input does. */
function serve(load: NodeJS.Require, library: string, prepareSource: string): void {
  const vm = load('node:vm') as typeof import('node:vm');
  const { readFileSync } = load('node:fs') as typeof import('node:fs');
  const { createInterface } = load('node:readline') as typeof import('node:readline');
  const shared = Object.create(null) as Record<string, unknown>;
  // With a queue of its own, the context's promises run inside the time limit.
  vm.createContext(shared, { microtaskMode: 'afterEvaluate', codeGeneration: { strings: false } });
  // A context's globals are slow to look up.
  const setUp = `const run = ((module, exports, Object, Array, Symbol, Promise, JSON, Number, undefined) => {
    ${readFileSync(library, 'utf8')}
    return (${prepareSource})(module.exports, text);
  })({}, {}, Object, Array, Symbol, Promise, JSON, Number)`;
  const script = new vm.Script('run(input, at)');

  const answer = ({ input, at, cpuMillis, maxBytes }: Job): Outcome => {
    Object.assign(shared, { input, at });
    // The limit is on processor time, so that a busy or frozen machine rejects nothing.
    for (let timeout = Math.ceil(cpuMillis * 1.25); ; timeout *= 2) {
      const before = process.cpuUsage();
      try {
        const outcome = script.runInContext(shared, { timeout }) as Outcome;
        return Buffer.byteLength(outcome.json ?? '') > maxBytes ? { past: 'size' } : outcome;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
        const { user, system } = process.cpuUsage(before);
        if (user + system >= cpuMillis * 1000) return { past: 'time' };
      }
    }
  };

  // JSONata gives the first failure of the parts that it runs side by side, and abandons the others.
  process.on('unhandledRejection', () => undefined);
  createInterface({ input: process.stdin }).on('line', (line) => {
    if (shared.text !== undefined)
      return void process.stdout.write(`${JSON.stringify(answer(JSON.parse(line) as Job))}\n`);
    shared.text = JSON.parse(line);
    vm.runInContext(setUp, shared);
  });
}

export const sandboxProgram = (library: string): string =>
  `(${serve})(require, ${JSON.stringify(library)}, ${JSON.stringify(String(prepare))})`;
