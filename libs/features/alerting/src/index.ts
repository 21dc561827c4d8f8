export * from './alerts';
export * from './fact-projection';
export * from './impacts';
export * from './sqlite-fact-store';
