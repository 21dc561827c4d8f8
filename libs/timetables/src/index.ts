export * from './check-timetable';
export * from './passenger-trains';
export * from './timetable';
