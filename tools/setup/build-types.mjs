// Writes the client's types as one file, so that none of our path aliases reaches a consumer.
import { writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';
import { inCheckout } from './checkout.mjs';

const [types] = generateDtsBundle(
  [
    {
      filePath: inCheckout('libs/client/src/index.ts'),
      output: { noBanner: true, exportReferencedTypes: false },
    },
  ],
  { preferredConfigPath: inCheckout('tsconfig.base.json') },
);
writeFileSync(inCheckout('dist/client/index.d.ts'), types);
