export * from './about';
export * from './admit';
export * from './check-item';
export * from './decode-payload';
export * from './message';
export * from './place';
export * from './reread-timetable';
