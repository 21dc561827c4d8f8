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
    rolldownOptions: {
      // A kind's definition brings its input checks along. Those use Node, and the console never calls them.
      onLog(level, log, print) {
        if (!/externalized for browser.*libs\/railway\//.test(log.message)) print(level, log);
      },
    },
  },
});
