export * from './check-timetable';
export * from './timetable';
