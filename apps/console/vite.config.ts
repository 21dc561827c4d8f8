import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import base from '../../tsconfig.base.json' with { type: 'json' };

const fromRepository = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export default defineConfig({
  root: fromRepository('apps/console'),
  plugins: [react()],
  resolve: {
    alias: Object.entries(base.compilerOptions.paths).flatMap(([find, files]) =>
      files.map((file) => ({ find, replacement: fromRepository(file) })),
    ),
  },
  build: {
    outDir: fromRepository('dist/console'),
    emptyOutDir: true,
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    license: { fileName: 'licences.md' },
  },
});
