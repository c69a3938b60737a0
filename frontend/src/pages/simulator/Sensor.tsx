import type { ReactNode } from 'react'
import type { artefact } from '@/api'
import { Input, Select } from '@/ui'
import { showValue } from './signals'

/** A sensor with more values than this is typed, not chosen. */
const mostListed = 32

/** Longer numbers would lose digits in JavaScript. */
export const wholeNumber = /^\s*-?\d{1,15}\s*$/

/** One input. It can also be given a value outside its range, as a broken sensor would. */
export function Sensor({ sensor, value, onChange }: { sensor: artefact.Variable; value: string; onChange: (value: string) => void }): ReactNode {
  const { name, min, max, names } = sensor
  const isOutside = (number: number): boolean => number < min || number > max
  if (max - min >= mostListed) {
    return (
      <label>
        <span><code>{name}</code><span className="muted small"> {min} to {max}</span></span>
        <Input inputMode="numeric" value={value} onChange={onChange} aria-invalid={!wholeNumber.test(value)} />
      </label>
    )
  }
  const inRange = Array.from({ length: max - min + 1 }, (_, index) => min + index)
  const numbers = new Set([...inRange, ...(names?.[0] === 'false' ? [] : [max + 1, min - 1]), Number(value)])
  return (
    <label>
      <span><code>{name}</code></span>
      <Select value={value} onChange={onChange} options={[...numbers].map((number) => ({ value: String(number), label: isOutside(number) ? `${number} (out of range)` : showValue(sensor, number) }))} />
    </label>
  )
}
