import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import './styles/theme.css';
import './styles/elements.css';
import './styles/blocks.css';
import { queryClient } from './api/request';
import { Screen, SCREEN_PATH } from './screen/screen';
import { Gate } from './shell/gate';

const root = document.getElementById('root');
if (root) {
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        {SCREEN_PATH.test(location.pathname) ? <Screen /> : <Gate />}
      </QueryClientProvider>
    </StrictMode>,
  );
}
