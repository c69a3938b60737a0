export interface Scale {
  place: (value: number) => number
  ticks: { value: number; text: string }[]
}

/** Spreads values between two pixels, with about one round tick for each spacing. */
export function scaleOf(values: number[], [from, to]: [number, number], spacing: number): Scale {
  const least = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0)
  const most = values.reduce((a, b) => Math.max(a, b), least)
  // Values that differ by no more than the model checker's precision are one value.
  const room = most - least > Math.abs(most) * 1e-6 ? (most - least) * 0.07 : Math.abs(most) * 0.1 || 1
  const [low, high] = [least - room, most + room]
  const rough = (high - low) / Math.max(2, Math.abs(to - from) / spacing)
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = power * ([1, 2, 5].find((factor) => factor * power * 1.25 >= rough) ?? 10)
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9))
  const spell = (value: number): string =>
    decimals > 6 || Math.abs(value) >= 1e7 ? Number(value.toPrecision(8)).toExponential() : value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
  const first = Math.ceil(low / step)
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step || 0)
  return { place: (value) => from + ((value - low) / (high - low)) * (to - from), ticks: ticks.map((value) => ({ value, text: spell(value) })) }
}
