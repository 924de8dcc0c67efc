const MONTHS = 'janfebmaraprmayjunjulaugsepoctnovdec';

/** The current format of RFC 9110 §5.6.7, then the two obsolete ones. */
const FORMATS = [
  /^[a-z]{3}, (?<day>\d\d) (?<month>[a-z]{3}) (?<year>\d{4}) (?<time>\d\d:\d\d:\d\d) gmt$/,
  /^[a-z]{6,9}, (?<day>\d\d)-(?<month>[a-z]{3})-(?<year>\d\d) (?<time>\d\d:\d\d:\d\d) gmt$/,
  /^[a-z]{3} (?<month>[a-z]{3}) (?<day>[ \d]\d) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})$/,
];

/** Epoch milliseconds, if the text is an HTTP date. `Date.parse` would also take `0` or `3000`. */
export function parseHttpDate(text = ''): number | undefined {
  const parts = FORMATS.map((format) => format.exec(text.toLowerCase())).find(Boolean)?.groups;
  if (!parts) return undefined;

  const { day, month, year, time } = parts;
  const monthIndex = MONTHS.indexOf(month) / 3;
  const [hours, minutes, seconds] = time.split(':').map(Number);
  if (!Number.isInteger(monthIndex) || minutes > 59 || seconds > 60) return undefined;

  const date = new Date(0);
  date.setUTCFullYear(year.length === 2 ? fullYear(+year) : +year, monthIndex, +day);
  date.setUTCHours(hours, minutes);
  // A day or an hour that does not exist has rolled over into another day.
  return date.getUTCDate() === +day && hours < 24 ? date.getTime() + seconds * 1000 : undefined;
}

/** The latest year with these last two digits that is at most 50 years away. */
function fullYear(digits: number): number {
  const latest = new Date(Date.now()).getUTCFullYear() + 50;
  return latest - ((latest - digits) % 100);
}
