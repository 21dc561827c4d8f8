import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const fromRepository = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export default defineConfig({
  root: fromRepository('apps/console'),
  plugins: [react()],
  resolve: { tsconfigPaths: true },
  build: {
    outDir: fromRepository('dist/console'),
    emptyOutDir: true,
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    license: { fileName: 'licences.md' },
  },
});
