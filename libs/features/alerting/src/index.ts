export * from './alerts';
export * from './fact-projection';
export * from './sqlite-fact-store';
