// Puts packages into the programs' own files. A service then loads in a third of the time, in two thirds of the memory.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Nest names these in dynamic imports, installed or not. */
const OPTIONAL =
  /^(@(nestjs\/(websockets|platform-express)|fastify\/(view|multipart|middie)|grpc\/)|class-|kafkajs|mqtt|ioredis|amqp)/;

const leaveOutOptional = {
  name: 'leave-out-optional',
  setup(build) {
    build.onResolve({ filter: OPTIONAL }, ({ kind, importer }) =>
      kind === 'dynamic-import' && importer.includes('@nestjs') ? { external: true } : undefined,
    );
  },
};

/** Nest imports the NATS client dynamically, and a bundle would give it only a CommonJS package's default export. */
const natsForNest = {
  name: 'nats-for-nest',
  setup(build) {
    build.onResolve({ filter: /^@nats-io\/transport-node$/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { path: 'nats', namespace: 'named' } : undefined,
    );
    build.onLoad({ filter: /^nats$/, namespace: 'named' }, () => ({
      contents: "export { connect, createInbox, headers } from '@nats-io/transport-node';",
      resolveDir: '.',
    }));
  },
};

/** Nest finds a route's DTO classes from its parameters' types, which esbuild does not emit. */
const parameterTypes = {
  name: 'parameter-types',
  setup(build) {
    build.onLoad({ filter: /apps[\\/]api[\\/].*\.controller\.ts$/ }, async ({ path }) => {
      const { transformFile } = await import('@swc/core');
      const transform = { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false };
      const jsc = { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform };
      return { contents: (await transformFile(path, { jsc })).code };
    });
  },
};

/** The files of the page `/docs`, with their licences. */
export function copySwaggerUi(to) {
  const wanted =
    /swagger-ui(-dist|\.css|-(bundle|standalone-preset)\.js)$|favicon|LICENSE$|NOTICE|(ui-bundle|preset)\.js\.LICENSE/;
  cpSync('node_modules/swagger-ui-dist', to, { recursive: true, filter: (path) => wanted.test(path) });
}

export const WITH_PACKAGES = {
  packages: 'bundle',
  // A native addon, a client that most never load, and what must run before any decorator does.
  external: ['better-sqlite3', '@eventstore/db-client', 'reflect-metadata'],
  mainFields: ['module', 'main'],
  plugins: [leaveOutOptional, natsForNest, parameterTypes],
  banner: {
    js: `import 'reflect-metadata';
import { createRequire as requireFrom } from 'node:module';
const require = requireFrom(import.meta.url);`,
  },
};

/** The licence of each package that these files came from. */
export function licencesOf(files) {
  const folders = files.map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]).filter(Boolean);
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
      const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
      const heading = `${name} ${version} (${license})`;
      return [heading, ...texts.map((file) => readFileSync(join(folder, file), 'utf8').trim())].join('\n\n');
    })
    .join(`\n\n${'-'.repeat(80)}\n\n`);
}
