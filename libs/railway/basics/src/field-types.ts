import { parseDateTime, parseDay } from './date-time';
import { type FieldType, shortText, textOf, wholeNumber } from './field-type';
import {
  isStationCode,
  isTrainNumber,
  normaliseStationCode,
  normaliseTrack,
  normaliseTrainNumber,
} from './names';

function fromText<T>(expected: string, read: (text: string) => T | undefined): FieldType<T> {
  return {
    expected,
    read(value) {
      const text = textOf(value);
      return text === undefined ? undefined : read(text);
    },
  };
}

export const STATION_CODE = fromText('1 to 4 letters, digits or _', (text) => {
  const code = normaliseStationCode(text);
  return isStationCode(code) ? code : undefined;
});

export const TRAIN_NUMBER = fromText('1 to 6 letters and digits', (text) => {
  const number = normaliseTrainNumber(text);
  return isTrainNumber(number) ? number : undefined;
});

const [NATIONAL_CODE, INTERNATIONAL_CODE] = [wholeNumber(0, 99_999), wholeNumber(1_000_000, 9_999_999)];

/** The country's two digits are dropped: `1000010` is station 10. */
export const UIC_CODE: FieldType<number> = {
  expected: "1 to 5 digits, or 7 with the country's prefix",
  read(value) {
    const code =
      NATIONAL_CODE.read(value) ?? INTERNATIONAL_CODE.read(textOf(value)?.replace(/^(\d\d)[ -]/, '$1'));
    return code === undefined ? undefined : code % 100_000;
  },
};

/** A track as its sender spells it. */
export const TRACK_NAME = shortText(32);

export const TRACK = fromText(TRACK_NAME.expected, (text) => TRACK_NAME.read(normaliseTrack(text)));

export const DAY = fromText('a date such as 2020-07-15, or an XML dateTime', parseDay);

/** In the repeated autumn hour this reads as the earlier instant, with the later as its other reading. */
export const DATE_TIME = fromText('an XML dateTime such as 2020-07-15T03:53:10Z', parseDateTime);
