const PLAIN = /^[A-Z0-9_]*$/;
export const STATION_CODE_PATTERN = /^[\p{L}0-9_]{1,4}$/u;
export const TRAIN_NUMBER_PATTERN = /^[0-9A-ZÅÄÖ]{1,6}$/;
export const PASSENGER_TRACK_PATTERN = /^(?!0$)[A-ZÅÄÖ0-9]{1,3}$/;
const LEADING_ZEROS = /^0+(?=\d)/;

/** NFKC comes first so that a full-width `Ｐ` is `P`, and not another station. */
export function upperNfc(text: string): string {
  if (PLAIN.test(text)) return text;
  return text.normalize('NFKC').trim().toUpperCase().normalize('NFC');
}

/** Trimmed, upper-case NFC: `lä` is `LÄ` however its dots are encoded. */
export function normaliseStationCode(text: string): string {
  return upperNfc(text);
}

/** Whether a normalised code is one to four letters, digits and `_`. */
export function isStationCode(code: string): boolean {
  return STATION_CODE_PATTERN.test(code);
}

/** `00005` is train `5`, and `f12` is `F12`. */
export function normaliseTrainNumber(text: string): string {
  return upperNfc(text).replace(LEADING_ZEROS, '');
}

/** Whether a normalised number is one to six letters and digits. */
export function isTrainNumber(number: string): boolean {
  return TRAIN_NUMBER_PATTERN.test(number);
}

/** The form in which tracks compare: `003` is `3`, and `5b` is `5B`. Empty means absent. */
export function normaliseTrack(text: string): string {
  return upperNfc(text).replace(LEADING_ZEROS, '');
}

/** A track in its normal form, if passengers can be sent to it. `6203`, `0`, `-` and `?` are no such tracks. */
export function passengerTrack(text: string | undefined): string | undefined {
  const track = normaliseTrack(text ?? '');
  return PASSENGER_TRACK_PATTERN.test(track) ? track : undefined;
}
