import { notificationNumber } from '@kulkutie/kinds';

export const paths = {
  station: (code: string): string => `/stations/${encodeURIComponent(code)}`,
  train: (date: string, number: string): string =>
    `/trains/${encodeURIComponent(date)}/${encodeURIComponent(number)}`,
  event: (id: string): string => `/events/${encodeURIComponent(id)}`,
  notification: (id: string): string => `/notifications/${encodeURIComponent(notificationNumber(id))}`,
};
