/** Joins the class names that apply. */
export function classes(...names: (string | false | null | undefined)[]): string {
  return names.filter(Boolean).join(' ')
}

/** A measured value to so many significant digits; "Infinity" and absent values too. */
export function formatNumber(value: unknown, digits = 4): string {
  if (value === null || value === undefined) return '–'
  const number = Number(value)
  if (Number.isNaN(number)) return String(value)
  if (!Number.isFinite(number)) return number > 0 ? '∞' : '−∞'
  if (number !== 0 && Math.abs(number) < 1e-4) return number.toExponential(digits - 1)
  if (Math.abs(number) >= 10 ** digits) return formatCount(number)
  return number.toLocaleString('en', { maximumSignificantDigits: digits })
}

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en')
}

/** "1 test", "1,200 tests". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`
}

/** A stored time, as short as is clear. */
export function formatTime(time: string): string {
  const date = new Date(time)
  const clock = date.toLocaleTimeString('en-GB', { hour: '2-digit', minute: '2-digit' })
  if (date.toDateString() === new Date().toDateString()) return `Today ${clock}`
  return `${date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric' })} ${clock}`
}

/** Makes a sentence of a message from the back end, unless it starts with a name. */
export function sentence(message: string): string {
  // Go's word for work that was stopped means nothing to a user.
  const text = message.replace(/(: )?context cancell?ed/, (_, colon = '') => `${colon}the work was cancelled`).replace(/^(the|an?|there|this|that|no|give|choose|mend|cannot|two|requests|it)(?= )/, (word) => word.charAt(0).toUpperCase() + word.slice(1))
  return /[.?!]$/.test(text) ? text : `${text}.`
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${formatNumber(milliseconds)} ms` : `${formatNumber(milliseconds / 1000, 7)} s`
}
